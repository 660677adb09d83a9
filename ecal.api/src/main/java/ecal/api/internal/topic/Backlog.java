package ecal.api.internal.topic;

import java.time.Duration;

/** Messages that wait, and for how long the oldest has. */
public record Backlog(long messages, long ageNanos) {
    public static final Backlog NONE = new Backlog(0, 0);

    public Backlog plus(Backlog other) {
        return new Backlog(messages + other.messages, Math.max(ageNanos, other.ageNanos));
    }

    public Duration age() {
        return Duration.ofNanos(ageNanos);
    }
}
