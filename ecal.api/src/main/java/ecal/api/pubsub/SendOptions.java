package ecal.api.pubsub;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;

/** Settings for a single message. Immutable. */
public final class SendOptions {
    private static final SendOptions DEFAULTS =
            new SendOptions(OptionalLong.empty(), OptionalLong.empty(), Optional.empty());

    private final OptionalLong timeMicros;
    private final OptionalLong filterId;
    private final Optional<Duration> acknowledgeTimeout;

    private SendOptions(OptionalLong timeMicros, OptionalLong filterId, Optional<Duration> acknowledgeTimeout) {
        this.timeMicros = timeMicros;
        this.filterId = filterId;
        this.acknowledgeTimeout = acknowledgeTimeout;
    }

    /** {@return options that leave everything to the publisher} */
    public static SendOptions defaults() {
        return DEFAULTS;
    }

    /**
     * {@return a copy with a send time that replaces the node's clock}
     *
     * @param micros microseconds, by convention since the Unix epoch
     */
    public SendOptions timeMicros(long micros) {
        return new SendOptions(OptionalLong.of(micros), filterId, acknowledgeTimeout);
    }

    /** {@return the send time, if set} */
    public OptionalLong timeMicros() {
        return timeMicros;
    }

    /**
     * {@return a copy with a filter id that replaces the publisher's}
     *
     * @param id a number by which subscribers can select messages
     */
    public SendOptions filterId(long id) {
        return new SendOptions(timeMicros, OptionalLong.of(id), acknowledgeTimeout);
    }

    /** {@return the filter id, if set} */
    public OptionalLong filterId() {
        return filterId;
    }

    /**
     * {@return a copy with an acknowledge timeout that replaces the publisher's}
     *
     * @param timeout how long to wait for the subscribers; zero does not wait
     */
    public SendOptions acknowledgeTimeout(Duration timeout) {
        if (timeout.isNegative()) {
            throw new IllegalArgumentException("The acknowledge timeout must not be negative, but was " + timeout);
        }
        return new SendOptions(timeMicros, filterId, Optional.of(timeout));
    }

    /** {@return the acknowledge timeout, if set} */
    public Optional<Duration> acknowledgeTimeout() {
        return acknowledgeTimeout;
    }
}
