package ecal.api.internal.inprocess;

import ecal.api.spi.Incoming;
import ecal.api.spi.MessageSink;
import ecal.api.spi.ReceiveBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/** The last messages of a publisher in an isolated system. Thread-safe. */
final class History {
    private final int depth;
    private final Deque<Incoming> messages = new ArrayDeque<>();

    History(int depth) {
        this.depth = depth;
    }

    synchronized void add(Incoming message) {
        Incoming kept = new Incoming();
        kept.set(
                message.clock(),
                message.timeMicros(),
                message.filterId(),
                message.isPromised(),
                new ReceiveBuffer().copyOf(message.payload()));
        messages.addLast(kept);
        if (messages.size() > depth) {
            messages.removeFirst();
        }
    }

    /** No message is added between the replay and {@code goLive}. */
    synchronized void replay(MessageSink sink, Runnable goLive) {
        messages.forEach(sink::enqueue);
        goLive.run();
    }
}
