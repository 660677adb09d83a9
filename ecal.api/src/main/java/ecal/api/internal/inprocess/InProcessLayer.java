package ecal.api.internal.inprocess;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.spi.Inlet;
import ecal.api.spi.Intake;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.MessageSink;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Copies each message into the queues of the node's own subscribers. Their callbacks run on workers, never on the
 * sender's thread, so they may send and block as they can on any other layer.
 */
public final class InProcessLayer implements PayloadLayer, Intake {
    private static final LayerOffer OFFER = LayerOffer.of(Layer.IN_PROCESS);
    private static final long CLOSE_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final Map<Long, QueueOutlet> outlets = new ConcurrentHashMap<>();

    @Override
    public Layer layer() {
        return Layer.IN_PROCESS;
    }

    @Override
    public LayerOffer offer() {
        return OFFER;
    }

    @Override
    public Outlet openOutlet(OutletContext publisher) {
        return outlets.computeIfAbsent(publisher.id().number(), _ -> new QueueOutlet(publisher));
    }

    @Override
    public Intake openIntake(String topic, SubscriberOptions options) {
        return this;
    }

    @Override
    public Inlet attach(MessageSink sink) {
        return new QueueInlet(sink);
    }

    private final class QueueOutlet implements Outlet {
        private final OutletContext publisher;
        private final List<MessageSink> sinks = new CopyOnWriteArrayList<>();
        private volatile MessageSink[] snapshot = {};

        QueueOutlet(OutletContext publisher) {
            this.publisher = publisher;
        }

        synchronized void change(Consumer<List<MessageSink>> change) {
            change.accept(sinks);
            snapshot = sinks.toArray(MessageSink[]::new);
        }

        @Override
        public LayerOffer offer() {
            return OFFER;
        }

        @Override
        public Recipient add(Peer subscriber) {
            return new Recipient() {};
        }

        @Override
        public boolean awaitRoom(long size, long timeoutNanos) {
            long deadline = System.nanoTime() + timeoutNanos;
            for (MessageSink sink : snapshot) {
                while (!sink.awaitRoom(size, nextWait(deadline))) {
                    if (mustGiveUp(deadline)) {
                        return false;
                    }
                }
            }
            return true;
        }

        @Override
        public void publish(MessageHeader header, MemorySegment payload) {
            for (MessageSink sink : snapshot) {
                sink.enqueue(header.clock(), header.timeMicros(), header.filterId(), payload);
            }
        }

        @Override
        public boolean awaitAcknowledgement(long deadline) {
            for (MessageSink sink : snapshot) {
                while (!sink.awaitHandled(nextWait(deadline))) {
                    if (mustGiveUp(deadline)) {
                        return false;
                    }
                }
            }
            return true;
        }

        @Override
        public void close() {
            outlets.remove(publisher.id().number());
        }

        private static long nextWait(long deadline) {
            return Math.min(deadline - System.nanoTime(), CLOSE_CHECK_NANOS);
        }

        private boolean mustGiveUp(long deadline) {
            return System.nanoTime() - deadline >= 0
                    || !publisher.isOpen()
                    || Thread.currentThread().isInterrupted();
        }
    }

    private final class QueueInlet implements Inlet {
        private final MessageSink sink;
        private @Nullable QueueOutlet outlet;

        QueueInlet(MessageSink sink) {
            this.sink = sink;
        }

        @Override
        public void update(Peer publisher) {
            if (outlet == null) {
                outlet = outlets.get(publisher.id().number());
                if (outlet != null) {
                    outlet.change(sinks -> sinks.add(sink));
                }
            }
        }

        @Override
        public boolean isAttached() {
            return outlet != null;
        }

        @Override
        public void close(Runnable drained) {
            if (outlet != null) {
                outlet.change(sinks -> sinks.remove(sink));
            }
            drained.run();
        }
    }
}
