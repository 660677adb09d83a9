package ecal.bench.scale;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Compares the cost of a task with that of one ten times its size. Both ends of each topic are in this process. */
final class Growth {
    /** Ten is linear and a hundred is quadratic. The rest is room for caches and noise. */
    private static final int LINEAR = 15;

    private static final int ROUNDS = 3;
    private static final int MESSAGES = 10;
    private static final Duration WAIT = Duration.ofSeconds(60);

    private final Configuration configuration;
    private final Layer layer;

    private record Cost(long cpuNanos, long bytes) {}

    private interface Task {
        Cost run(int size) throws IOException, InterruptedException;
    }

    Growth(Configuration base, Layer layer) {
        this.layer = layer;
        configuration = base.subscriber(options -> options.layer(Layer.RING, layer == Layer.RING));
    }

    List<Figure> ofTopics() throws IOException, InterruptedException {
        return compare("100 to 1,000 connected topics", 100, this::connect);
    }

    List<Figure> ofMessages() throws IOException, InterruptedException {
        return compare("8 to 80 MiB messages", 8 << 20, this::send);
    }

    private List<Figure> compare(String what, int size, Task task) throws IOException, InterruptedException {
        List<Cost> smalls = new ArrayList<>();
        List<Cost> larges = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            larges.add(task.run(10 * size));
            // The heap is still shedding the large run, which would count in favour of the next one.
            task.run(size);
            smalls.add(task.run(size));
        }
        Cost small = typical(smalls);
        Cost large = typical(larges);
        String name = what + ", " + layer;
        return List.of(
                new Figure(
                        name + ": CPU, from " + small.cpuNanos() / 1_000_000 + " ms",
                        (double) large.cpuNanos() / small.cpuNanos(),
                        LINEAR,
                        "times"),
                new Figure(
                        name + ": memory, from " + (small.bytes() >> 20) + " MiB",
                        (double) large.bytes() / small.bytes(),
                        LINEAR,
                        "times"));
    }

    /** The least time, since noise only adds to it, and the median of the memory. */
    private static Cost typical(List<Cost> rounds) {
        return new Cost(
                rounds.stream().mapToLong(Cost::cpuNanos).min().orElseThrow(),
                rounds.stream().mapToLong(Cost::bytes).sorted().toArray()[ROUNDS / 2]);
    }

    /** Counts the whole life of the topics: connecting, one message each, and closing. */
    private Cost connect(int topics) throws IOException, InterruptedException {
        long used;
        long spent;
        long closing;
        try (Ecal sending = Ecal.initialize("sending", configuration);
                Ecal receiving = Ecal.initialize("receiving", configuration)) {
            long bytes = Usage.bytes();
            long cpu = Usage.processCpuNanos();
            Semaphore received = new Semaphore(0);
            List<Publisher<String>> publishers = new ArrayList<>();
            for (int i = 0; i < topics; i++) {
                receiving.subscriber("topic " + i, Codec.string()).onMessage(_ -> received.release());
                publishers.add(sending.publisher("topic " + i, Codec.string()));
            }
            for (Publisher<String> publisher : publishers) {
                require(publisher.awaitSubscribers(1, WAIT));
                publisher.send("hello");
            }
            require(received.tryAcquire(topics, WAIT.toSeconds(), TimeUnit.SECONDS));
            spent = Usage.processCpuNanos() - cpu;
            used = Usage.bytes() - bytes;
            closing = Usage.processCpuNanos();
        }
        long deadline = System.nanoTime() + WAIT.toNanos();
        while (Usage.sharedBytes() > 0) {
            require(System.nanoTime() - deadline < 0);
            Thread.sleep(100);
        }
        return new Cost(spent + Usage.processCpuNanos() - closing, used);
    }

    private Cost send(int size) throws IOException, InterruptedException {
        try (Arena arena = Arena.ofConfined();
                Ecal sending = Ecal.initialize("sending", configuration);
                Ecal receiving = Ecal.initialize("receiving", configuration)) {
            MemorySegment message = arena.allocate(size);
            Semaphore received = new Semaphore(0);
            receiving.subscriber("large", Codec.segment()).onMessage(_ -> received.release());
            Publisher<MemorySegment> publisher =
                    sending.publisher("large", Codec.segment(), options -> options.acknowledgeTimeout(WAIT));
            require(publisher.awaitSubscribers(1, WAIT));
            long bytes = Usage.bytes();
            long cpu = Usage.cpuNanos();
            for (int i = 0; i < MESSAGES; i++) {
                publisher.send(message);
                require(received.tryAcquire(WAIT.toSeconds(), TimeUnit.SECONDS));
            }
            return new Cost(Usage.cpuNanos() - cpu, Usage.bytes() - bytes);
        }
    }

    private void require(boolean inTime) {
        if (!inTime) {
            throw new IllegalStateException(
                    "A topic did not connect, deliver or close over " + layer + " within " + WAIT);
        }
    }
}
