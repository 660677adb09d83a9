package ecal.api.internal.node;

import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.Waiting;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Has the JIT compile the message path, which at a hundred messages a second would take minutes. Once in a JVM for each layer in shared memory, when that is first used, a thread sends
 * messages inside a node that announces nothing. They vary as real ones do, because compiled code is thrown away when it meets a
 * branch or a class that it has not seen.
 */
final class WarmUp {
    private static final int MESSAGES = 5600;
    private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(20);
    private static final Duration CONNECT_TIME = Duration.ofSeconds(1);
    private static final Duration STOP_TIME = Duration.ofSeconds(3);
    private static final int[] SIZES = {64, 8, 64, 300, 64, 1500, 24, 5000};
    private static final Set<Layer> WANTED = Collections.synchronizedSet(EnumSet.of(Layer.RING, Layer.SHM));

    private final Configuration configuration;
    private final Transports transports;
    private final List<Thread> threads = new ArrayList<>();
    private boolean stopped;
    /** What the callbacks have read, so that their reading is not compiled away. */
    private long checksum;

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
        byte[][] arrays = Arrays.stream(SIZES).mapToObj(byte[]::new).toArray(byte[][]::new);
        MemorySegment memory = Arena.ofAuto().allocate(SIZES[SIZES.length - 1]);
        Publisher<byte[]> bytes =
                pair(node, layer, Codec.bytes(), sample -> checksum += sample.value().length + sample.timeMicros());
        Publisher<MemorySegment> segments = pair(
                node,
                layer,
                Codec.segment(),
                sample -> checksum += sample.value().get(ValueLayout.JAVA_LONG_UNALIGNED, 0));
        Publisher<ByteBuffer> buffers = pair(
                node,
                layer,
                Codec.byteBuffer(),
                sample -> checksum += sample.payload().byteSize() + sample.clock());
        for (int i = 0; i < MESSAGES && !Thread.currentThread().isInterrupted(); i++) {
            int index = i / 3 % SIZES.length;
            switch (i % 3) {
                case 0 -> bytes.send(arrays[index]);
                case 1 -> segments.send(memory.asSlice(0, SIZES[index]));
                default -> buffers.send(ByteBuffer.wrap(arrays[index]));
            }
            // The reader must fall asleep, as it does between real messages.
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }

    private <T> Publisher<T> pair(Node node, Layer layer, Codec<T> codec, Consumer<Sample<T>> callback) {
        Configuration defaults = node.runtime().configuration();
        String topic = layer + " " + node.runtime().identity().newId().number();
        node.subscriber(
                        topic,
                        codec,
                        defaults.subscriber()
                                .layer(Layer.IN_PROCESS, false)
                                .layer(Layer.UDP, false)
                                .layer(Layer.RING, layer == Layer.RING))
                .onMessage(callback);
        Publisher<T> publisher = node.publisher(topic, codec, defaults.publisher());
        if (!publisher.awaitSubscribers(1, CONNECT_TIME)) {
            throw new IllegalStateException("no " + layer);
        }
        return publisher;
    }
}
