package ecal.api.internal.inprocess;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.spi.Incoming;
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
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Copies each message into the queues of the subscribers of its node or isolated system. Their callbacks run on
 * workers, never on the sender's thread, so they may send and block as they can on any other layer.
 */
public final class InProcessLayer implements PayloadLayer, Intake {
    private static final LayerOffer OFFER = LayerOffer.of(Layer.IN_PROCESS);

    private final Map<Long, QueueOutlet> outlets = new ConcurrentHashMap<>();
    private final boolean keepsHistory;

    /** Outside an isolated system, the ring keeps the history. */
    public InProcessLayer(boolean keepsHistory) {
        this.keepsHistory = keepsHistory;
    }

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
        private final Incoming message = new Incoming();
        private volatile Place[] places = {};
        private final @Nullable History history;
        private boolean reliable;

        QueueOutlet(OutletContext publisher) {
            this.publisher = publisher;
            int depth = keepsHistory ? publisher.options().history() : 0;
            history = depth > 0 ? new History(depth) : null;
        }

        @Override
        public LayerOffer offer() {
            return OFFER;
        }

        @Override
        public Recipient add(Peer subscriber) {
            Place place = new Place(subscriber.pairing());
            places = Stream.concat(Arrays.stream(places), Stream.of(place)).toArray(Place[]::new);
            return place;
        }

        @Override
        public boolean awaitRoom(long size, PublisherOptions options) {
            reliable = options.reliability() == Reliability.RELIABLE;
            for (Place place : places) {
                if (!place.awaitRoom(size, reliable)) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public boolean publish(MessageHeader header, MemorySegment payload) {
            message.set(header.clock(), header.timeMicros(), header.filterId(), header.isPromised(), payload);
            if (history != null) {
                history.add(message);
            }
            for (Place place : places) {
                MessageSink sink = place.sink;
                // Best effort has not waited for room, so an acknowledged message does that within its own timeout.
                place.deferred =
                        sink != null && !reliable && header.isPromised() && !sink.awaitRoom(header.size(), true, 0);
                place.took = sink != null && !place.deferred && sink.enqueue(message);
            }
            return true;
        }

        @Override
        public void close() {
            outlets.remove(publisher.id().number());
        }

        /** A message that is being sent may come twice, and the subscriber drops the second. */
        void admit(Place place, MessageSink sink) {
            if (history == null) {
                place.sink = sink;
            } else {
                history.replay(sink, () -> place.sink = sink);
            }
        }

        private final class Place implements Recipient {
            private final long pairing;
            private volatile @Nullable MessageSink sink;

            /** Whether the last message is in the queue. For the sender. */
            private boolean took;

            private boolean deferred;

            Place(long pairing) {
                this.pairing = pairing;
            }

            boolean awaitRoom(long size, boolean promised) {
                long wait = 0;
                for (MessageSink target = sink;
                        target != null && !target.awaitRoom(size, promised, wait);
                        target = sink) {
                    wait = publisher.patience().slice();
                    if (wait == 0) {
                        return false;
                    }
                }
                return true;
            }

            @Override
            public boolean confirm(MessageHeader header) {
                MessageSink target = sink;
                if (deferred && target != null) {
                    took = awaitRoom(header.size(), true) && target.enqueue(message);
                }
                if (!took || header.acknowledgeNanos() == 0) {
                    return took;
                }
                for (long wait = 0; target != null; ) {
                    if (target.awaitHandled(wait)) {
                        return true;
                    }
                    wait = publisher.patience().slice();
                    // A callback that closes its own subscriber has still handled the message.
                    if (wait == 0 || !target.isOpen()) {
                        return target.awaitHandled(wait);
                    }
                }
                return false;
            }

            @Override
            public void close() {
                sink = null;
                places = Arrays.stream(places)
                        .filter(other -> !other.equals(this))
                        .toArray(Place[]::new);
            }
        }
    }

    private final class QueueInlet implements Inlet {
        private final MessageSink sink;
        private QueueOutlet.@Nullable Place place;

        QueueInlet(MessageSink sink) {
            this.sink = sink;
        }

        @Override
        public void update(Peer publisher) {
            QueueOutlet outlet = outlets.get(publisher.id().number());
            if (outlet != null && place == null) {
                for (QueueOutlet.Place candidate : outlet.places) {
                    if (candidate.pairing == publisher.pairing()) {
                        outlet.admit(candidate, sink);
                        place = candidate;
                    }
                }
            }
        }

        @Override
        public boolean isAttached() {
            return place != null;
        }

        @Override
        public void close(Runnable drained) {
            if (place != null) {
                place.sink = null;
            }
            drained.run();
        }
    }
}
