package ecal.api.internal.discovery;

import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.SampleFormat;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import ecal.api.spi.Daemons;
import ecal.api.spi.RegistrationCarrier;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The thread that sends a node's registrations: a round every refresh period, and changes at once. It sleeps until the next thing is due. */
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
    private final LastWords lastWords;
    private final Thread thread;
    private volatile boolean stopping;
    private long nextTidy = System.nanoTime();
    private long nextSoon = nextTidy;
    private long nextRound = nextTidy;
    private long nextWelcome = nextTidy;
    private long nextChange = nextTidy;

    /** Without a carrier, the node hears only itself. */
    public Announcer(NodeRuntime runtime, Registry registry, @Nullable RegistrationCarrier carrier) {
        this.runtime = runtime;
        this.registry = registry;
        this.carrier = carrier;
        outbox = registry.outbox;
        lastWords = new LastWords(
                RegistrationCarrier.lastWordTime(runtime.configuration().registration()));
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

    private void run() {
        Daemons.repeat(runtime, () -> {
            if (stopping) {
                return false;
            }
            long wake = step(System.nanoTime());
            // A pause in that step may have used up the wake-up of stop().
            LockSupport.parkNanos(stopping ? 0 : wake - System.nanoTime());
            return true;
        });
        if (carrier != null) {
            try (carrier) {
                send(false);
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
        boolean welcome = outbox.hasNewcomer() && now - nextWelcome >= 0;
        boolean round = now - nextRound >= 0;
        if (welcome || round) {
            nextWelcome = welcome ? now + WELCOME_GAP_NANOS : nextWelcome;
            // An extra round does not shift the regular ones, which by default share their wake-up with the tidying.
            nextRound = round
                    ? now + runtime.configuration().registration().refresh().toNanos()
                    : nextRound;
            outbox.roundStarts();
            send(true);
        } else if (!outbox.isEmpty() && now - nextChange >= 0) {
            nextChange = later(nextChange, now - BURST * CHANGE_GAP_NANOS) + CHANGE_GAP_NANOS;
            send(false);
        }
        long wake = earlier(nextTidy, nextRound);
        wake = outbox.isEmpty() ? wake : earlier(wake, nextChange);
        wake = outbox.hasNewcomer() ? earlier(wake, nextWelcome) : wake;
        wake = outbox.hasUntidy() ? earlier(wake, nextSoon) : wake;
        wake = registry.isConnecting() ? earlier(wake, now + (outbox.isHurried(now) ? POLL_NANOS : SOON_NANOS)) : wake;
        return registry.planWake(now, wake);
    }

    private void send(boolean everything) {
        boolean replacing = carrier != null && carrier.replacesEarlierSends();
        List<Announcement> due = registry.collect(everything, replacing);
        if (carrier != null && !due.isEmpty()) {
            List<Announcement> all = replacing ? lastWords.addedTo(due, System.nanoTime()) : due;
            carrier.send(all.stream().map(SampleFormat::encode).toList());
        }
    }

    private static long earlier(long a, long b) {
        return a - b < 0 ? a : b;
    }

    private static long later(long a, long b) {
        return a - b < 0 ? b : a;
    }
}
