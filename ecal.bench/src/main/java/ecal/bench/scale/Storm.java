package ecal.bench.scale;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Counts the registrations of twenty nodes while they start together, and again once they have settled. */
final class Storm {
    private static final int NODES = 20;
    private static final Duration WINDOW = Duration.ofSeconds(3);
    /** Answering each newcomer with a round of its own would make it more than seven. */
    private static final int LIMIT = 4;

    private Storm() {}

    static List<Figure> measure(Configuration configuration) throws IOException, InterruptedException {
        try (DatagramSocket socket = new DatagramSocket(null)) {
            socket.setReuseAddress(true);
            socket.setReceiveBufferSize(4 << 20);
            socket.bind(new InetSocketAddress(
                    "127.255.255.255", configuration.registration().localPort()));
            AtomicLong count = new AtomicLong();
            Thread.ofPlatform().daemon().start(() -> count(socket, count));
            List<CompletableFuture<Ecal>> nodes = IntStream.range(0, NODES)
                    .mapToObj(number -> CompletableFuture.supplyAsync(
                            () -> start(number, configuration), task -> new Thread(task).start()))
                    .toList();
            try {
                Thread.sleep(WINDOW);
                long starting = count.getAndSet(0);
                Thread.sleep(WINDOW);
                long settled = count.get();
                return List.of(new Figure(
                        "Registrations of 20 starting nodes, against " + settled + " when settled",
                        (double) starting / settled,
                        LIMIT,
                        "times"));
            } finally {
                nodes.forEach(node -> node.join().close());
            }
        }
    }

    /** Each node has a topic, and listens to that of the next. */
    private static Ecal start(int number, Configuration configuration) {
        Ecal ecal = Ecal.initialize("node " + number, configuration);
        ecal.publisher("topic " + number, Codec.string());
        ecal.subscriber("topic " + (number + 1) % NODES, Codec.string());
        return ecal;
    }

    private static void count(DatagramSocket socket, AtomicLong count) {
        try {
            while (true) {
                socket.receive(new DatagramPacket(new byte[1], 1));
                count.incrementAndGet();
            }
        } catch (IOException _) {
            // The socket was closed, which ends the measurement.
        }
    }
}
