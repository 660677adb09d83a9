package ecal.api.spi;

/** An inlet that the program's own thread reads when it polls. Called by one thread at a time, not under the registry lock. */
public interface PolledSource {
    /** Passes the next message to {@link Poller#hand}, and returns whether there was one. */
    boolean poll();

    /** Whether {@link #poll} would find nothing. May be called beside the inlet's closing, and then errs towards false. */
    boolean isIdle();

    /** Spins for a moment if that is likely to pay, and returns whether a message may have come. */
    boolean spinForMessage();

    /** Asks for a {@link Poller#wake()} at the next message, and returns false if that has come already. */
    boolean prepareToSleep();
}
