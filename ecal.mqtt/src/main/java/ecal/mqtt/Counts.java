package ecal.mqtt;

import java.util.concurrent.atomic.AtomicLong;

/** The running figures of a {@link Traffic}. Thread-safe. */
final class Counts {
    final AtomicLong passed = new AtomicLong();
    final AtomicLong lost = new AtomicLong();
    final AtomicLong skipped = new AtomicLong();

    Traffic read() {
        return new Traffic(passed.get(), lost.get(), skipped.get());
    }
}
