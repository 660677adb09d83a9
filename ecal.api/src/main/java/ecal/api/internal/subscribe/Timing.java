package ecal.api.internal.subscribe;

import ecal.api.internal.runtime.NodeClock;
import ecal.api.internal.stats.RecentTimes;
import ecal.api.internal.stats.Sampler;
import ecal.api.internal.topic.Counters;
import ecal.api.spi.Cursor;

/** Times some of a subscriber's messages. For whoever has its turn, unless a member says otherwise. */
final class Timing {
    /** From this message on, a feed must leave its steady path. Any thread may bring that forward, which may go unheard. */
    long due;

    final RecentTimes latencies = new RecentTimes();
    final RecentTimes callbackTimes = new RecentTimes();

    private final Counters counters;
    private final NodeClock clock;
    private final Sampler sampler = new Sampler();
    private long next;
    private long started;
    private long startedNumber;

    Timing(Counters counters, NodeClock clock) {
        this.counters = counters;
        this.clock = clock;
    }

    /** Takes a message that the program is about to get after so many others. Returns whether it is timed. */
    boolean start(Cursor message, long delivered) {
        if (delivered < due) {
            return false;
        }
        double micros = (double) clock.micros() - message.timeMicros;
        started = System.nanoTime();
        startedNumber = delivered + 1;
        latencies.add(micros * 1000, started);
        counters.addLatency(micros);
        counters.lastSize = message.size;
        counters.timed(startedNumber, started);
        next = sampler.after(delivered, started);
        return true;
    }

    /** Ends what was started, if anything. Returns whether the next message is to be timed. */
    boolean stop(long delivered) {
        if (startedNumber != 0) {
            if (delivered == startedNumber) {
                long now = System.nanoTime();
                callbackTimes.add((double) (now - started), now);
            }
            startedNumber = 0;
            due = next;
        }
        return delivered >= due;
    }
}
