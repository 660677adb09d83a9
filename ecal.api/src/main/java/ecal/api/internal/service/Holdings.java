package ecal.api.internal.service;

import ecal.api.internal.topic.Budget;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;

/** The memory of the requests that one holder keeps, as part of the {@link Budget}. Thread-safe. */
final class Holdings {
    /** So much is granted even if others have used the budget up. */
    private static final long LEAST_BYTES = 1 << 20;

    private final Executor workers;
    private final AtomicLong held = new AtomicLong();

    Holdings(Executor workers) {
        this.workers = workers;
    }

    /** One request is taken whatever its size. */
    boolean hasRoomFor(long bytes) {
        long now = held.get();
        return now == 0 || now + bytes <= Math.max(LEAST_BYTES, Budget.share(false));
    }

    /** Negative for memory that is given back. */
    void add(long bytes) {
        held.addAndGet(bytes);
        Budget.count(bytes, workers);
    }
}
