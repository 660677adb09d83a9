package ecal.api.internal.discovery;

import ecal.api.internal.runtime.Lockstep;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import ecal.api.spi.Daemons;
import ecal.api.spi.RegistrationCarrier;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The thread that sends a node's registrations: a round spread over each refresh period, and changes at once. It sleeps until the next thing is due. */
public final class Announcer {
    private static final long TIDY_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** How often an entity that keeps asking is tidied, and a connection that takes long is looked at. */
    private static final long SOON_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    /** However many processes appear, they cause at most one extra round in this time. */
    private static final long WELCOME_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    /** Changes go out at once, in bursts of up to {@link #BURST} sends; beyond that they are gathered for this long. */
    private static final long CHANGE_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private static final int BURST = 32;

    private final NodeRuntime runtime;
    private final Registry registry;
    private final Outbox outbox;
    private final @Nullable RegistrationCarrier carrier;
    private final Rounds rounds;
    private final Thread thread;
    /** Held for each step. */
    private final Object lock;

    private volatile boolean stopping;
    private long nextTidy = System.nanoTime();
    private long nextSoon = nextTidy;
    private long nextRound = nextTidy;
    private long nextSlice = nextTidy;
    private long sliceGap;
    private long nextWelcome = nextTidy;
    private long nextChange = nextTidy;

    /** Without a carrier, the node hears only itself. */
    public Announcer(NodeRuntime runtime, Registry registry, @Nullable RegistrationCarrier carrier) {
        this.runtime = runtime;
        this.registry = registry;
        this.carrier = carrier;
        outbox = registry.outbox;
        Lockstep system = runtime.lockstep();
        lock = system == null ? this : system.discovery;
        rounds = new Rounds(runtime, registry, carrier != null && carrier.replacesEarlierSends());
        thread = Thread.ofPlatform().daemon().name("ecal-discovery").unstarted(this::run);
    }

    public void start() {
        outbox.servedBy(thread);
        thread.start();
    }

    /** Sends the last unregistrations and closes the carrier. */
    public void stop() {
        stopping = true;
        LockSupport.unpark(thread);
        Waiting.uninterruptibly(nanos -> thread.join(Duration.ofNanos(nanos)), TimeUnit.SECONDS.toNanos(5));
    }

    /** Sends what is pending without regard to any rate, and returns whether there was something. Under a lockstep system's lock. */
    public boolean flush() {
        registry.poll();
        if (outbox.hasNewcomer()) {
            outbox.roundStarts();
            send(rounds.everything());
        } else if (hasChanges()) {
            send(rounds.changes());
        } else if (outbox.hasUntidy()) {
            registry.tidy(System.nanoTime(), false);
        } else {
            return registry.isConnecting();
        }
        return true;
    }

    private void run() {
        Daemons.repeat(runtime, () -> {
            if (stopping) {
                return false;
            }
            long wake;
            synchronized (lock) {
                Lockstep system = runtime.lockstep();
                wake = system == null || system.isAtRest() ? step(System.nanoTime()) : System.nanoTime() + SOON_NANOS;
            }
            // A pause in that step may have used up the wake-up of stop().
            LockSupport.parkNanos(stopping ? 0 : wake - System.nanoTime());
            return true;
        });
        if (carrier != null) {
            synchronized (lock) {
                try (carrier) {
                    send(rounds.changes());
                }
            }
        }
    }

    /** Does what is due, and returns when to come back at the latest. */
    private long step(long now) {
        registry.expire(now);
        if (now - nextTidy >= 0) {
            nextTidy = now + TIDY_NANOS;
            registry.tidy(now, true);
        } else if (outbox.hasUntidy() && now - nextSoon >= 0) {
            nextSoon = now + SOON_NANOS;
            registry.tidy(now, false);
        }
        registry.poll();
        if (now - nextRound >= 0) {
            // By default the rounds share their wake-up with the tidying.
            long period = runtime.configuration().registration().refresh().toNanos();
            nextRound = now + period;
            nextSlice = now;
            sliceGap = period / (rounds.begin() + 1);
        }
        if (outbox.hasNewcomer() && now - nextWelcome >= 0) {
            nextWelcome = now + WELCOME_GAP_NANOS;
            outbox.roundStarts();
            send(rounds.everything());
        } else if (rounds.isUnderWay() && now - nextSlice >= 0) {
            nextSlice += sliceGap;
            send(rounds.nextSlice());
        } else if (hasChanges() && now - nextChange >= 0) {
            nextChange = later(nextChange, now - BURST * CHANGE_GAP_NANOS) + CHANGE_GAP_NANOS;
            send(rounds.changes());
        }
        long wake = earlier(nextTidy, nextRound);
        wake = rounds.isUnderWay() ? earlier(wake, nextSlice) : wake;
        wake = hasChanges() ? earlier(wake, nextChange) : wake;
        wake = outbox.hasNewcomer() ? earlier(wake, nextWelcome) : wake;
        wake = outbox.hasUntidy() ? earlier(wake, nextSoon) : wake;
        wake = registry.isConnecting() ? earlier(wake, now + (outbox.isHurried(now) ? POLL_NANOS : SOON_NANOS)) : wake;
        return registry.planWake(now, wake);
    }

    private boolean hasChanges() {
        return !outbox.isEmpty() || registry.wantsRepeats();
    }

    private void send(List<byte[]> samples) {
        if (carrier != null && !samples.isEmpty()) {
            carrier.send(samples);
        }
    }

    private static long earlier(long a, long b) {
        return a - b < 0 ? a : b;
    }

    private static long later(long a, long b) {
        return a - b < 0 ? b : a;
    }
}
