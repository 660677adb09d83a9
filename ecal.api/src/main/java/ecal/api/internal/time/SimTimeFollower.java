package ecal.api.internal.time;

import com.google.protobuf.CodedInputStream;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.SteppedClock;
import ecal.api.pubsub.Sample;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sets a node's clock by eCAL's simulated time. For the callback of its subscriber.
 *
 * <pre>
 * 1 state: 0 playing, 1 paused, 2 stopped   2 simulated time (sint64)   3 speed   4 the sender's monotonic clock   5 its host
 * </pre>
 *
 * <p>To play at the speed 0 is to go in steps. Timers then run before the callback returns, and so before a lossless player goes on.
 */
public final class SimTimeFollower implements Consumer<Sample<MemorySegment>> {
    public static final String TOPIC = "__sim_time__";

    /** More than this is a jump whose message was lost. */
    private static final Duration LONGEST_STEP = Duration.ofMinutes(1);

    /** For so long the clock waits for a sender that has fallen behind, rather than go back. */
    private static final double LONGEST_HALT_NANOS = 0.25e9;

    private static final double HIGHEST_SPEED = 1e6;

    private final NodeRuntime runtime;
    private SteppedClock clock;
    private @Nullable EntityId sender;
    private long sendersAnchor;
    private long anchor;

    public SimTimeFollower(NodeRuntime runtime) {
        this.runtime = runtime;
        clock = install(Instant.EPOCH);
    }

    @Override
    public void accept(Sample<MemorySegment> sample) {
        boolean playing = true;
        long nanos = 0;
        double speed = 0;
        long stamp = 0;
        String host = "";
        try {
            for (WireReader in = new WireReader(sample.payload().asByteBuffer()); in.next(); ) {
                switch (in.field()) {
                    case 1 -> playing = in.asInt() == 0;
                    case 2 -> nanos = CodedInputStream.decodeZigZag64(in.asLong());
                    case 3 -> speed = in.asDouble();
                    case 4 -> stamp = in.asLong();
                    case 5 ->
                        host = in.asString(runtime.configuration().limits().nameBytes());
                    default -> {}
                }
            }
            if (playing && !(speed >= 0 && speed <= HIGHEST_SPEED)) {
                throw new MalformedException("its speed is " + speed);
            }
        } catch (MalformedException e) {
            runtime.report(new EcalException("Ignored a message on " + TOPIC + ": " + e.getMessage()));
            return;
        }
        Instant time = Instant.EPOCH.plusNanos(nanos);
        boolean isNew = !sample.publisher().equals(sender);
        sender = sample.publisher();
        clock = isNew ? install(time) : clock;
        setAnchor(stamp, host.equals(runtime.hostName()), isNew);
        follow(time, playing, speed);
    }

    /** To another host's clock, only the differences mean something. The message that took least time shows the offset best. */
    private void setAnchor(long stamp, boolean local, boolean isNew) {
        long arrival = System.nanoTime();
        long carried = anchor + (stamp - sendersAnchor);
        anchor = local ? stamp : isNew || arrival - carried < 0 ? arrival : carried;
        sendersAnchor = stamp;
    }

    private void follow(Instant time, boolean playing, double speed) {
        Instant now = clock.instant();
        if (playing && speed > 0) {
            Instant target = time.plusNanos((long) ((System.nanoTime() - anchor) * speed));
            boolean halts = now.isBefore(target.plusNanos((long) (LONGEST_HALT_NANOS * speed)));
            clock.run(time, anchor, speed, halts ? now : time);
        } else if (playing && !time.isBefore(now) && time.isBefore(now.plus(LONGEST_STEP))) {
            boolean _ = clock.advanceTo(time);
        } else {
            clock.jumpTo(time);
        }
    }

    /** Each sender gets a clock of its own, so that the way to its time counts as none. */
    private SteppedClock install(Instant time) {
        SteppedClock next = new SteppedClock(time, null);
        // It is not known to go in steps yet.
        next.run(time, 0, 0, time);
        if (runtime.clock().configure(next)) {
            runtime.alarms().setClock(next);
        }
        return next;
    }
}
