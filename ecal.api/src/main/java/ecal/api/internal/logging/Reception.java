package ecal.api.internal.logging;

import ecal.api.config.CommunicationMode;
import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.internal.runtime.Listeners;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.logging.LogEntry;
import ecal.api.spi.LogCarrier;
import ecal.api.spi.MalformedException;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes received entries to the listeners, and keeps the latest for later ones if the configuration asks for it. */
final class Reception {
    /** Up to 4,096 short entries, or a million characters. */
    private static final int KEPT_WEIGHT = 4096;

    private final NodeRuntime runtime;
    private final @Nullable LogCarrier carrier;
    private final boolean keeps;
    private final Listeners<Entry> listeners;
    private final Deque<Entry> kept = new ConcurrentLinkedDeque<>();
    private int keptWeight;
    private boolean listening;
    private boolean closed;

    Reception(NodeRuntime runtime, @Nullable LogCarrier carrier) {
        this.runtime = runtime;
        this.carrier = carrier;
        keeps = runtime.configuration().logging().receive();
        listeners = new Listeners<>(
                runtime::runStep,
                failure -> runtime.report(new EcalException("A log listener failed: " + failure, failure)),
                Entry::weight);
        if (keeps) {
            listen();
        }
    }

    synchronized Handle add(Consumer<? super LogEntry> listener) {
        if (closed) {
            throw new IllegalStateException("Cannot listen to the log: the node is closed");
        }
        listen();
        return listeners.add(listener, List.copyOf(kept));
    }

    synchronized void accept(Entry entry) {
        if (keeps) {
            kept.add(entry);
            keptWeight += entry.weight();
            while (keptWeight > KEPT_WEIGHT) {
                keptWeight -= kept.remove().weight();
            }
        }
        listeners.fire(entry);
    }

    void close(long deadline) {
        synchronized (this) {
            closed = true;
        }
        listeners.close(deadline);
    }

    private void listen() {
        if (!listening && carrier != null) {
            carrier.listen(this::receive);
            listening = true;
        }
    }

    private void receive(ByteBuffer bytes) throws MalformedException {
        Entry entry = EntryFormat.decode(bytes);
        if (entry == null) {
            return;
        }
        boolean inReach = runtime.configuration().mode() == CommunicationMode.NETWORK
                || entry.hostName().equals(runtime.hostName());
        if (inReach && !entry.message().isEmpty()) {
            accept(entry);
        }
    }
}
