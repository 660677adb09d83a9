package ecal.bench.scale;

import ecal.api.config.Configuration;
import ecal.api.core.Layer;
import ecal.bench.suite.Fleet;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;

/** Prints each figure of scale beside its limit. With {@code --check}, a miss makes the exit status 1. */
public final class ScaleBench {
    private ScaleBench() {}

    public static void main(String[] args) throws IOException, InterruptedException, URISyntaxException {
        boolean check = List.of(args).contains("--check");
        Duration watch = List.of(args).contains("--quick") ? Duration.ofSeconds(20) : Duration.ofMinutes(5);
        if (!List.of("--check", "--quick").containsAll(List.of(args))) {
            boolean asked = args[0].equals("--help") || args[0].equals("-h");
            (asked ? System.out : System.err)
                    .println(
                            "Usage: bench-scale [--check] [--quick]\nTakes twelve minutes, or with --quick three. With --check, a missed limit is a failure.");
            System.exit(asked ? 0 : 2);
        }
        Configuration configuration = onPort(freePort());
        System.out.printf("%-66s %8s %8s%n", "", "measured", "limit");
        // First, so that the compiler is not still busy with another measurement.
        boolean met = show(Idling.alone(configuration));
        met &= show(Idling.creation(configuration));
        met &= show(Idling.inACrowd(configuration));
        met &= show(Storm.measure(configuration));
        for (Layer layer : List.of(Layer.RING, Layer.SHM)) {
            Growth growth = new Growth(configuration, layer);
            met &= show(growth.ofTopics());
            met &= show(growth.ofMessages());
        }
        met &= show(figuresOf(Fleet.ofJava(watch), "2,000 topics on 30 nodes", watch));
        Fleet.ofNative(watch).ifPresent(fleet -> show(figuresOf(fleet, "The same in native eCAL", watch)));
        System.exit(check && !met ? 1 : 0);
    }

    /** The defaults, on loopback ports that no other eCAL process uses. */
    static Configuration onPort(int registrationPort) throws IOException {
        int payloadPort = freePort();
        return Configuration.defaults()
                .registration(options -> options.localPort(registrationPort))
                .udp(options -> options.port(payloadPort))
                .set("logging.provider.udp_config.port", String.valueOf(freePort()));
    }

    private static List<Figure> figuresOf(Fleet fleet, String name, Duration watch) {
        return List.of(
                new Figure(name + ": connected after", fleet.seconds(), 10, "s"),
                new Figure(
                        name + ": disconnections in " + watch.toSeconds() + " s",
                        (double) fleet.disconnections(),
                        0,
                        ""),
                new Figure(name + ": CPU in all", fleet.cores(), 0.5, "cores"));
    }

    private static int freePort() throws IOException {
        try (DatagramSocket probe = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }

    private static boolean show(List<Figure> figures) {
        figures.forEach(figure -> System.out.println(figure.row()));
        return figures.stream().allMatch(Figure::isMet);
    }
}
