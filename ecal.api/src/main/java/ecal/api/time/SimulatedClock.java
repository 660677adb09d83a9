package ecal.api.time;

import java.time.Instant;
import java.time.InstantSource;

/**
 * A clock that the program moves, and that tells timers so. Thread-safe.
 *
 * {@snippet :
 * SimulatedClock clock = ecal.time().newClock(Instant.EPOCH);
 * ecal.time().setClock(clock);
 * ecal.time().every(Duration.ofSeconds(1), () -> System.out.println(ecal.time().now()));
 * clock.advanceTo(Instant.EPOCH.plusSeconds(60));
 * }
 */
public interface SimulatedClock extends InstantSource {
    /**
     * Moves forwards, and on the way runs each timer of the nodes that use this clock at its own time, one after the other. In
     * a lockstep system it also runs all callbacks that are due, first and after each timer.
     *
     * @param time one that has passed moves nothing, but waits all the same
     * @return false if the thread is interrupted, in which case it stays interrupted
     * @throws IllegalStateException if called by a timer, or by a callback of a lockstep system
     */
    boolean advanceTo(Instant time);

    /**
     * Jumps, and waits for nothing. Of the runs of a timer that this passes, one stands for all.
     *
     * @param time earlier or later
     */
    void jumpTo(Instant time);
}
