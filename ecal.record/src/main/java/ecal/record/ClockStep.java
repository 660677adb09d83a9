package ecal.record;

import java.time.Duration;
import java.time.Instant;

/**
 * A step of the recorder's clock, as when a vehicle gets its first fix.
 *
 * @param time the receive time just after it
 * @param size negative for a step back, which the receive times do not follow
 */
public record ClockStep(Instant time, Duration size) {}
