package ecal.bench.scale;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What entities cost while nothing is sent. */
final class Idling {
    private static final int OWN = 1000;
    private static final int FOREIGN = 5000;
    private static final Duration SETTLING = Duration.ofSeconds(4);
    private static final Duration WINDOW = Duration.ofSeconds(5);

    private Idling() {}

    static List<Figure> creation(Configuration configuration) {
        try (Ecal ecal = Ecal.initialize("creating", configuration)) {
            long start = System.nanoTime();
            for (int i = 0; i < OWN; i++) {
                ecal.publisher("published " + i, Codec.string());
            }
            double millis = (System.nanoTime() - start) / 1e6;
            // The first subscriber starts the one thread that reads UDP for all of them.
            ecal.subscriber("first", Codec.string());
            int threads = Usage.threads();
            for (int i = 0; i < OWN; i++) {
                ecal.subscriber("subscribed " + i, Codec.string()).onMessage(_ -> {});
            }
            return List.of(
                    new Figure("Creating 1,000 publishers, without a warm-up", millis, 1000, "ms"),
                    new Figure(
                            "Threads for 1,000 more unconnected subscribers", Usage.threads() - threads, 0, "threads"));
        }
    }

    static List<Figure> alone(Configuration configuration) throws IOException, InterruptedException {
        try (Ecal _ = Ecal.initialize("idle", configuration)) {
            return List.of(new Figure("CPU of an idle node", percentOfACore(), 0.3, "%"));
        }
    }

    static List<Figure> inACrowd(Configuration configuration) throws IOException, InterruptedException {
        try (Ecal ecal = Ecal.initialize("idle", configuration)) {

            Process crowd = startCrowd(configuration.registration().localPort());
            try {
                // The crowd has to start, and the code that reads it has to be compiled.
                Thread.sleep(SETTLING);
                Figure crowded =
                        new Figure("CPU of an idle node beside 5,000 foreign entities", percentOfACore(), 5, "%");
                // Monitoring comes last, because it makes the node keep more.
                int seen = ecal.monitoring().snapshot().publishers().size();
                return List.of(crowded, new Figure("Foreign entities that it did not know", FOREIGN - seen, 0, ""));
            } finally {
                crowd.getOutputStream().close();
                if (!crowd.waitFor(Duration.ofSeconds(10))) {
                    crowd.destroyForcibly();
                }
            }
        }
    }

    private static Process startCrowd(int port) throws IOException {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of(
                "-cp",
                System.getProperty("java.class.path"),
                Crowd.class.getName(),
                String.valueOf(FOREIGN),
                String.valueOf(port)));
        return new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.INHERIT)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    private static double percentOfACore() throws IOException, InterruptedException {
        Usage.processCpuNanos(); // The first reading links a native call, which must not count.
        Thread.sleep(SETTLING);
        long cpu = Usage.processCpuNanos();
        long start = System.nanoTime();
        Thread.sleep(WINDOW);
        return 100.0 * (Usage.processCpuNanos() - cpu) / (System.nanoTime() - start);
    }
}
