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
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Readies the message path of a fresh JVM, by sending through shared memory inside a node that announces nothing.
 *
 * <p>Before the JVM's first endpoint, a few messages load and link the code, for which a real one would wait many
 * milliseconds and a native publisher not at all. When a layer is first used, a thread then sends enough for the JIT,
 * which at a hundred messages a second would take minutes. It gives way to a program whose own messages come fast enough.
 */
final class WarmUp {
    private static final int FIRST_ROUNDS = 3;
    private static final int LOOK_ROUNDS = 50;

    /** With three messages each, that is just enough for the JIT's second tier. */
    private static final int ROUNDS = 2000;

    private static final Duration WAIT = Duration.ofSeconds(1);
    private static final Duration STOP_TIME = Duration.ofSeconds(3);
    /** The time in which a program shows its rate, and the rate from which it does without. */
    private static final Duration HEAD_START = Duration.ofMillis(200);

    private static final long BUSY_NANOS_PER_MESSAGE = 3_000_000;
    private static final int SMALL = 64;

    /** Each such message has the ring change its block. */
    private static final int LARGE = 3000;

    private static final Set<Layer> UNLINKED = EnumSet.of(Layer.RING, Layer.SHM);
    private static final Set<Layer> UNCOMPILED = Collections.synchronizedSet(EnumSet.copyOf(UNLINKED));

    /** A JVM that is still making endpoints and connections has better use for its compilers, for up to so long. */
    private static final long LONGEST_DELAY_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final long DELAY_NANOS_PER_CHANGE = TimeUnit.MILLISECONDS.toNanos(10);

    private static final AtomicLong BUSY_UNTIL = new AtomicLong(System.nanoTime());

    private final Configuration configuration;
    private final Transports transports;
    private final LongSupplier traffic;
    private final List<Thread> threads = new ArrayList<>();
    private boolean stopped;

    /** {@code traffic} counts the program's messages. */
    WarmUp(Configuration configuration, Transports transports, LongSupplier traffic, boolean hidden) {
        this.traffic = traffic;
        this.transports = transports;
        this.configuration = configuration;
        stopped = hidden || !transports.layers().containsKey(Layer.RING);
    }

    /** Returns when the code is linked. */
    void prepare() {
        postpone();
        if (isStopped()) {
            return;
        }
        synchronized (UNLINKED) {
            if (!UNLINKED.isEmpty()) {
                join(start(List.copyOf(UNLINKED), FIRST_ROUNDS));
                UNLINKED.clear();
            }
        }
    }

    /** For each new connection. */
    synchronized void startOnce(Layer layer) {
        postpone();
        if (!stopped && configuration.warmUp() && UNCOMPILED.remove(layer)) {
            start(List.of(layer), ROUNDS);
        }
    }

    /** Waits until its files are gone. */
    void stop() {
        List<Thread> started;
        synchronized (this) {
            stopped = true;
            started = List.copyOf(threads);
        }
        started.forEach(Thread::interrupt);
        started.forEach(WarmUp::join);
    }

    private synchronized boolean isStopped() {
        return stopped;
    }

    private synchronized Thread start(List<Layer> layers, int rounds) {
        threads.add(Thread.ofPlatform().daemon().name("ecal-warm-up").start(() -> run(layers, rounds)));
        return threads.getLast();
    }

    private static void join(Thread thread) {
        Waiting.uninterruptibly(nanos -> thread.join(Duration.ofNanos(nanos)), STOP_TIME.toNanos());
    }

    private void run(List<Layer> layers, int rounds) {
        try {
            long start = System.nanoTime();
            long before = traffic.getAsLong();
            BooleanSupplier needed = () -> rounds == FIRST_ROUNDS
                    || traffic.getAsLong() - before < (System.nanoTime() - start) / BUSY_NANOS_PER_MESSAGE;
            while (rounds != FIRST_ROUNDS && isConnecting(start)) {
                Thread.sleep(HEAD_START);
            }
            if (!needed.getAsBoolean() || !transports.haveResourcesToSpare()) {
                return;
            }
            Node node = Node.startHidden(Configuration.defaults().shmFileMode(configuration.shmFileMode()));
            try {
                for (Layer layer : layers) {
                    rehearse(node, layer, rounds, needed);
                }
            } finally {
                node.close();
            }
        } catch (InterruptedException | RuntimeException | OutOfMemoryError | InternalError _) {
            // The program's own endpoints meet and report whatever is wrong, and merely start slower.
        }
    }

    private static void postpone() {
        long now = System.nanoTime();
        BUSY_UNTIL.updateAndGet(
                until -> now + Math.clamp(until - now, 0, LONGEST_DELAY_NANOS) + DELAY_NANOS_PER_CHANGE);
    }

    private static boolean isConnecting(long start) {
        long now = System.nanoTime();
        return now - start < HEAD_START.toNanos() || (now - BUSY_UNTIL.get() < 0 && now - start < LONGEST_DELAY_NANOS);
    }

    private static void rehearse(Node node, Layer layer, int rounds, BooleanSupplier needed)
            throws InterruptedException {
        Semaphore received = new Semaphore(0);
        byte[] large = new byte[LARGE];
        MemorySegment small = Arena.ofAuto().allocate(SMALL);
        Publisher<byte[]> arrays = pair(node, layer, Codec.bytes(), received);
        Publisher<MemorySegment> segments = pair(node, layer, Codec.segment(), received);
        Publisher<String> texts = pair(node, layer, Codec.string(), received);
        for (int i = 0; i < rounds && (i % LOOK_ROUNDS != 0 || needed.getAsBoolean()); i++) {
            send(arrays, i % 2 == 0 ? large : new byte[SMALL], received);
            send(segments, small, received);
            send(texts, "text", received);
        }
    }

    /** The reader must fall asleep, as it does between real messages. */
    private static <T> void send(Publisher<T> publisher, T value, Semaphore received) throws InterruptedException {
        publisher.send(value);
        if (!received.tryAcquire(WAIT.toNanos(), TimeUnit.NANOSECONDS)) {
            throw new IllegalStateException("no message");
        }
    }

    private static <T> Publisher<T> pair(Node node, Layer layer, Codec<T> codec, Semaphore received) {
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
                .onMessage(sample -> {
                    Objects.requireNonNull(sample.value());
                    received.release();
                });
        Publisher<T> publisher = node.publisher(topic, codec, defaults.publisher());
        if (!publisher.awaitSubscribers(1, WAIT)) {
            throw new IllegalStateException("no " + layer);
        }
        return publisher;
    }
}
