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
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Has the JIT compile the message path, which at a hundred messages a second would take minutes. Once in a JVM, a thread sends
 * messages inside a node that announces nothing. They vary as real ones do, because compiled code is thrown away when it meets a
 * branch or a class that it has not seen.
 */
final class WarmUp {
    private static final int MESSAGES = 6000;
    private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(20);
    private static final Duration CONNECT_TIME = Duration.ofSeconds(1);
    private static final Duration STOP_TIME = Duration.ofSeconds(3);
    private static final int[] SIZES = {64, 8, 64, 300, 64, 1500, 24, 5000};
    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private final Configuration configuration;
    private final Transports transports;
    private volatile @Nullable Thread thread;
    /** What the callbacks have read, so that their reading is not compiled away. */
    private long checksum;

    WarmUp(Configuration configuration, Transports transports) {
        this.transports = transports;
        this.configuration = configuration;
    }

    void startOnce() {
        if (configuration.warmUp() && !STARTED.getAndSet(true)) {
            thread = Thread.ofPlatform().daemon().name("ecal-warm-up").start(this::run);
        }
    }

    /** Waits until its files are gone. */
    void stop() {
        Thread running = thread;
        if (running != null) {
            running.interrupt();
            Waiting.uninterruptibly(nanos -> running.join(Duration.ofNanos(nanos)), STOP_TIME.toNanos());
        }
    }

    private void run() {
        try {
            if (!transports.haveResourcesToSpare()) {
                return;
            }
            Node node =
                    Node.startHidden(Configuration.defaults().warmUp(false).shmFileMode(configuration.shmFileMode()));
            try {
                rehearse(node);
            } finally {
                node.close();
            }
        } catch (RuntimeException | OutOfMemoryError | InternalError _) {
            // The program's own endpoints meet and report whatever is wrong, and merely start slower.
        }
    }

    private void rehearse(Node node) {
        List<IntConsumer> senders = new ArrayList<>();
        byte[][] arrays = Arrays.stream(SIZES).mapToObj(byte[]::new).toArray(byte[][]::new);
        MemorySegment memory = Arena.ofAuto().allocate(SIZES[SIZES.length - 1]);
        for (Layer layer : List.of(Layer.RING, Layer.SHM)) {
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
            senders.add(index -> bytes.send(arrays[index]));
            senders.add(index -> segments.send(memory.asSlice(0, SIZES[index])));
            senders.add(index -> buffers.send(ByteBuffer.wrap(arrays[index])));
        }
        for (int i = 0; i < MESSAGES && !Thread.currentThread().isInterrupted(); i++) {
            for (int layer = 0; layer < 2; layer++) {
                senders.get(3 * layer + i % 3).accept(i / 3 % SIZES.length);
            }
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
