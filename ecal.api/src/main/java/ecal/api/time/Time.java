package ecal.api.time;

import ecal.api.core.Handle;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/**
 * The clock that stamps a node's messages and log entries: the system's, unless the program supplies another. Timeouts
 * never depend on it. Thread-safe.
 *
 * {@snippet :
 * Time time = ecal.time();
 * try (Handle timer = time.every(Duration.ofMillis(100), () -> System.out.println(time.now()))) {
 *     time.sleep(Duration.ofSeconds(1));
 * }
 * }
 */
public interface Time {
    /** {@return the present time, to the microsecond} */
    Instant now();

    /** {@return the present time as messages carry it: in microseconds, by convention since the Unix epoch} */
    long micros();

    /**
     * Replaces the clock, as for a simulation or a replay. It may stand still, jump and run at any speed.
     *
     * <p>The clock is read by the threads that send, log, sleep or run a timer, and before a subscriber's callback, so
     * it must be thread-safe and quick. If it throws, the error handler is told and the system time stands in.
     *
     * @param clock {@link InstantSource#system()} restores the configured one
     */
    void setClock(InstantSource clock);

    /**
     * Makes a clock for {@link #setClock}, which any number of nodes may share. In a
     * {@linkplain ecal.api.config.Configuration#lockstep() lockstep} system, all nodes change to it at once.
     *
     * @param start where it stands at first
     * @return the clock
     */
    SimulatedClock newClock(Instant start);

    /**
     * Waits until the clock has advanced by a duration. A jump backwards and a change of clock count as no time.
     *
     * @param duration on this clock
     * @return false if the wait ended early because {@link ecal.api.Ecal#ok()} is false
     * @throws IllegalStateException in a callback of a lockstep system, whose time stands until that returns
     */
    boolean sleep(Duration duration);

    /**
     * Starts a timer whose first run is at once.
     *
     * @param period on this clock
     * @param task see {@link #every(Duration, Duration, Runnable)}
     * @return a handle that stops the timer
     */
    default Handle every(Duration period, Runnable task) {
        return every(period, Duration.ZERO, task);
    }

    /**
     * Starts a timer. Runs are due at whole periods after the first, however long each takes. If several have fallen due,
     * because the task was slow or the clock jumped, one run stands for them all.
     *
     * @param period on this clock
     * @param startDelay the time until the first run
     * @param task runs on a library thread, and never twice at once; its exceptions go to the error handler, and the timer goes on
     * @return a handle that stops the timer, as closing the node does; a run in progress is given two seconds to finish
     * @throws IllegalArgumentException if the period is not positive or the delay is negative
     * @throws IllegalStateException if the node is closed
     */
    Handle every(Duration period, Duration startDelay, Runnable task);
}
