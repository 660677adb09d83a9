package ecal.api.internal.inprocess;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.Lockstep;
import ecal.api.spi.Cursor;
import ecal.api.spi.Inlet;
import ecal.api.spi.Intake;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.MessageSink;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Peer;
import ecal.api.spi.Port;
import ecal.api.spi.Recipient;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Copies each message into the queues of the subscribers of its node or isolated system. Their callbacks run on
 * workers, never on the sender's thread, so they may send and block as they can on any other layer.
 */
public final class InProcessLayer implements PayloadLayer {
    private static final LayerOffer OFFER = LayerOffer.of(Layer.IN_PROCESS);

    private final Map<Long, QueueOutlet> outlets = new ConcurrentHashMap<>();
    private final AtomicLong subscribers = new AtomicLong();
    private final @Nullable Lockstep lockstep;

    public InProcessLayer(@Nullable Lockstep lockstep) {
        this.lockstep = lockstep;
    }

    @Override
    public LayerOffer offer() {
        return OFFER;
    }

    @Override
    public Port openPort(OutletContext publisher) {
        return outlets.computeIfAbsent(publisher.id().number(), _ -> new QueueOutlet(publisher));
    }

    @Override
    public Intake openIntake(String topic, SubscriberOptions options) {
        long rank = subscribers.getAndIncrement();
        return sink -> new QueueInlet(sink, rank);
    }

    private final class QueueOutlet implements Port, Outlet {
        private final OutletContext publisher;
        private final Cursor message = new Cursor();
        private volatile Place[] places = {};
        private boolean reliable;

        QueueOutlet(OutletContext publisher) {
            this.publisher = publisher;
        }

        @Override
        public Outlet outlet() {
            return this;
        }

        @Override
        public LayerOffer offer() {
            return OFFER;
        }

        @Override
        public synchronized Recipient add(Peer subscriber) {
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
        public boolean commit(MessageHeader header, MemorySegment payload) {
            message.set(header, payload);
            if (lockstep == null) {
                enqueue(header);
                return true;
            }
            lockstep.hold();
            try {
                enqueue(header);
            } finally {
                lockstep.release();
            }
            return true;
        }

        /** Subscribers get a message in the order of their creation, however they happened to connect. */
        synchronized void sort() {
            places = Arrays.stream(places)
                    .sorted(Comparator.comparingLong(place -> place.rank))
                    .toArray(Place[]::new);
        }

        private void enqueue(MessageHeader header) {
            for (Place place : places) {
                MessageSink sink = place.sink;
                // Best effort has not waited for room, so an acknowledged message does that within its own timeout.
                place.deferred = sink != null && !reliable && header.promised && !sink.awaitRoom(message.size, true, 0);
                place.took = sink != null && !place.deferred && sink.enqueue(message) ? header.clock : 0;
            }
        }

        @Override
        public void close() {
            outlets.remove(publisher.id().number());
        }

        private final class Place implements Recipient {
            private final long pairing;
            private volatile @Nullable MessageSink attached;

            /** The same, from the start of its messages on. */
            private volatile @Nullable MessageSink sink;

            /** The clock of the last message that went into the queue. For the sender. */
            private long took;

            private boolean deferred;
            private volatile long rank;

            Place(long pairing) {
                this.pairing = pairing;
            }

            @Override
            public boolean start(List<Cursor> history) {
                MessageSink target = attached;
                if (target != null) {
                    history.forEach(target::enqueue);
                }
                sink = target;
                return true;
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
                    took = awaitRoom(message.size, true) && target.enqueue(message) ? header.clock : 0;
                }
                if (took != header.clock || header.acknowledgeNanos == 0) {
                    return took == header.clock;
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
                synchronized (QueueOutlet.this) {
                    places = Arrays.stream(places)
                            .filter(other -> !other.equals(this))
                            .toArray(Place[]::new);
                }
            }
        }
    }

    private final class QueueInlet implements Inlet {
        private final MessageSink sink;
        private QueueOutlet.@Nullable Place place;

        private final long rank;

        QueueInlet(MessageSink sink, long rank) {
            this.rank = rank;
            this.sink = sink;
        }

        @Override
        public void update(Peer publisher) {
            QueueOutlet outlet = outlets.get(publisher.id().number());
            if (outlet != null && place == null) {
                for (QueueOutlet.Place candidate : outlet.places) {
                    if (candidate.pairing == publisher.pairing()) {
                        candidate.rank = rank;
                        outlet.sort();
                        candidate.attached = sink;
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
                place.attached = null;
                place.sink = null;
            }
            drained.run();
        }
    }
}
