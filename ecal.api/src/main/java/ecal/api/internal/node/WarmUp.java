package ecal.api.internal.node;

import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.trace.Trace;
import ecal.api.pubsub.Publisher;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Has the JIT compile the message path, which at a hundred messages a second would take minutes. Once in a JVM for each layer in shared memory, when that is first used, a thread sends
 * messages inside a node that announces nothing.
 *
 * <p>They are enough for the first tier, whose code suits any callback and codec. The second tier takes seconds for the whole path, and
 * would build on these messages instead of the program's, so it gets only the innermost steps.
 */
final class WarmUp {
    private static final int ROUNDS = 450;
    private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(20);
    private static final Duration CONNECT_TIME = Duration.ofSeconds(1);
    private static final Duration STOP_TIME = Duration.ofSeconds(3);
    private static final int SMALL = 64;

    /** Each such message has the ring change its block. */
    private static final int LARGE = 3000;

    private static final Set<Layer> WANTED = Collections.synchronizedSet(EnumSet.of(Layer.RING, Layer.SHM));

    private final Configuration configuration;
    private final Transports transports;
    private final List<Thread> threads = new ArrayList<>();
    private boolean stopped;

    WarmUp(Configuration configuration, Transports transports) {
        this.transports = transports;
        this.configuration = configuration;
    }

    synchronized void startOnce(Layer layer) {
        if (!stopped && configuration.warmUp() && WANTED.remove(layer)) {
            threads.add(Thread.ofPlatform().daemon().name("ecal-warm-up").start(() -> run(layer)));
        }
    }

    /** Waits until its files are gone. */
    void stop() {
        synchronized (this) {
            stopped = true;
        }
        threads.forEach(Thread::interrupt);
        for (Thread thread : threads) {
            Waiting.uninterruptibly(nanos -> thread.join(Duration.ofNanos(nanos)), STOP_TIME.toNanos());
        }
    }

    private void run(Layer layer) {
        try {
            if (!transports.haveResourcesToSpare()) {
                return;
            }
            Node node =
                    Node.startHidden(Configuration.defaults().warmUp(false).shmFileMode(configuration.shmFileMode()));
            try {
                rehearse(node, layer);
            } finally {
                node.close();
            }
        } catch (RuntimeException | OutOfMemoryError | InternalError _) {
            // The program's own endpoints meet and report whatever is wrong, and merely start slower.
        }
    }

    private void rehearse(Node node, Layer layer) {
        byte[] large = new byte[LARGE];
        MemorySegment small = Arena.ofAuto().allocate(SMALL);
        Publisher<byte[]> arrays = pair(node, layer, Codec.bytes());
        Publisher<MemorySegment> segments = pair(node, layer, Codec.segment());
        for (int i = 0; i < ROUNDS && !Thread.currentThread().isInterrupted(); i++) {
            transports.rehearse(layer);
            send(arrays, large);
            send(arrays, new byte[SMALL]);
            send(segments, small);
        }
    }

    /** The reader must fall asleep, as it does between real messages. */
    private static <T> void send(Publisher<T> publisher, T value) {
        publisher.send(value);
        LockSupport.parkNanos(PAUSE_NANOS);
    }

    private static <T> Publisher<T> pair(Node node, Layer layer, Codec<T> codec) {
        Configuration defaults = node.runtime().configuration();
        String topic = Trace.OWN_TOPIC + layer + " "
                + node.runtime().identity().newId().number();
        node.subscriber(
                        topic,
                        codec,
                        defaults.subscriber()
                                .layer(Layer.IN_PROCESS, false)
                                .layer(Layer.UDP, false)
                                .layer(Layer.RING, layer == Layer.RING))
                .onMessage(sample -> Objects.requireNonNull(sample.value()));
        Publisher<T> publisher = node.publisher(topic, codec, defaults.publisher());
        if (!publisher.awaitSubscribers(1, CONNECT_TIME)) {
            throw new IllegalStateException("no " + layer);
        }
        return publisher;
    }
}
