package ecal.api.config;

import java.time.Duration;

/** The settings of a service client. Immutable. */
public final class ClientOptions {
    final Values values;

    ClientOptions(Values values) {
        this.values = values;
    }

    /** {@return the time that a call has unless it is given another} */
    public Duration callTimeout() {
        return values.get(Keys.CALL_TIMEOUT);
    }

    /**
     * {@return a copy with another {@link #callTimeout()}}
     *
     * @param time 10 seconds by default
     */
    public ClientOptions callTimeout(Duration time) {
        return new ClientOptions(values.with(Keys.CALL_TIMEOUT, time));
    }

    /** {@return how many calls of one method of a server run at a time} Calls that a handler makes may exceed it. */
    public int parallelCalls() {
        return values.get(Keys.PARALLEL_CALLS);
    }

    /**
     * {@return a copy with another {@link #parallelCalls()}}
     *
     * @param count 100 by default; with 1, calls run in the order in which they were made, as in native eCAL
     */
    public ClientOptions parallelCalls(int count) {
        return new ClientOptions(values.with(Keys.PARALLEL_CALLS, count));
    }

    /** {@return how many further calls of a method wait for their turn before new ones fail} */
    public int queuedCalls() {
        return values.get(Keys.QUEUED_CALLS);
    }

    /**
     * {@return a copy with another {@link #queuedCalls()}}
     *
     * @param count 4096 by default
     */
    public ClientOptions queuedCalls(int count) {
        return new ClientOptions(values.with(Keys.QUEUED_CALLS, count));
    }
}
