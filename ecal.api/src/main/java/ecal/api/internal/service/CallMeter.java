package ecal.api.internal.service;

import ecal.api.core.Stats;
import ecal.api.internal.stats.RecentTimes;
import ecal.api.internal.stats.Sampler;
import ecal.api.service.CallState;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Counts the calls of a client or server, and times some. Thread-safe. */
@SuppressWarnings("EnumOrdinal") // The indices never leave this object.
final class CallMeter {
    /** Both ends of the ring of open calls. */
    private final Ticket open = new Ticket(0, false);

    private final long[] results = new long[CallState.values().length];
    private final RecentTimes latencies = new RecentTimes();
    private final RecentTimes handlerTimes = new RecentTimes();
    private final Sampler sampler = new Sampler();
    private long calls;
    private long bytes;
    private long due;

    /** One call. */
    final class Ticket {
        private final long start;
        private final boolean timed;
        private OptionalLong handlerStart = OptionalLong.empty();
        private Ticket earlier = this;
        private Ticket later = this;

        private Ticket(long start, boolean timed) {
            this.start = start;
            this.timed = timed;
        }

        /** On the thread that will end it. */
        void startHandler() {
            if (timed) {
                handlerStart = OptionalLong.of(System.nanoTime());
            }
        }

        /** Only the first end counts. */
        void end(CallState state) {
            synchronized (CallMeter.this) {
                if (later.equals(this)) {
                    return;
                }
                earlier.later = later;
                later.earlier = earlier;
                earlier = this;
                later = this;
                results[state.ordinal()]++;
            }
            if (timed) {
                long now = System.nanoTime();
                latencies.add((double) (now - start), now);
                if (handlerStart.isPresent()) {
                    handlerTimes.add((double) (now - handlerStart.getAsLong()), now);
                }
            }
        }
    }

    synchronized Ticket begin(long size) {
        Ticket ticket = new Ticket(System.nanoTime(), calls >= due);
        due = ticket.timed ? sampler.after(calls, ticket.start) : due;
        calls++;
        bytes += size;
        ticket.earlier = open.earlier;
        ticket.later = open;
        open.earlier.later = ticket;
        open.earlier = ticket;
        return ticket;
    }

    /** Counts a call that has failed before it could wait for anything. */
    synchronized void refuse(long size) {
        calls++;
        bytes += size;
        results[CallState.FAILED.ordinal()]++;
    }

    synchronized Stats stats() {
        long now = System.nanoTime();

        // The rate may have fallen, so that the next pick is far off.
        due = 0;
        long backlog = calls - LongStream.of(results).sum();
        return new Stats(
                calls,
                bytes,
                Stream.of(CallState.values())
                        .collect(Collectors.toMap(CallState::name, state -> results[state.ordinal()])),
                0,
                backlog,
                Duration.ofNanos(backlog == 0 ? 0 : now - open.later.start),
                latencies.percentiles(now),
                handlerTimes.percentiles(now));
    }
}
