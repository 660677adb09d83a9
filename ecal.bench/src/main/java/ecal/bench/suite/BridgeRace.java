package ecal.bench.suite;

import ecal.bench.bridge.Relay;
import ecal.bench.report.Metric;
import ecal.bench.report.Row;
import ecal.bench.report.Target;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The scenario with a broker: two bridges beside two bare clients. */
final class BridgeRace {
    static final String NAME = "mqtt";

    private static final String OURS = "eCAL for Java";
    private static final String BARE = "bare client";
    private static final Duration LIMIT = Duration.ofMinutes(2);
    private static final int WARM_UP_ROUNDS = 4;
    private static final int ROUND_MILLIS = 2000;

    private final Programs programs;
    private final int rounds;

    BridgeRace(Programs programs, boolean quick) {
        this.programs = programs;
        rounds = quick ? 3 : 5;
    }

    List<Row> run() throws IOException, InterruptedException {
        Optional<String> mosquitto = programs.broker();
        return mosquitto.isEmpty()
                ? List.of()
                : List.of(
                        race(mosquitto.get(), 64, 1), race(mosquitto.get(), 64, 0), race(mosquitto.get(), 64 << 10, 1));
    }

    private Row race(String mosquitto, int size, int qos) throws IOException, InterruptedException {
        try (Sandbox sandbox = new Sandbox()) {
            sandbox.configure(Map.of());
            int port;
            try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                port = probe.getLocalPort();
            }
            Path settings = Files.writeString(
                    sandbox.directory.resolve("mosquitto.conf"),
                    "listener " + port
                            + " 127.0.0.1\nallow_anonymous true\nlog_dest none\nset_tcp_nodelay true\nmax_queued_messages 0\n");
            Child broker = sandbox.start("broker", List.of(mosquitto, "-c", settings.toString()));
            Map<String, Child> relays = new LinkedHashMap<>();
            for (String contestant : List.of(OURS, BARE)) {
                relays.put(
                        contestant,
                        sandbox.start(
                                contestant,
                                Programs.plainJava(Relay.class, List.of(), contestant.equals(OURS), port, qos, size)));
            }
            Figures figures = new Figures();
            for (int round = -WARM_UP_ROUNDS; round < rounds; round++) {
                for (Map.Entry<String, Child> relay : relays.entrySet()) {
                    relay.getValue().tell(Integer.toString(ROUND_MILLIS));
                    long[] answer = relay.getValue()
                            .answer(LIMIT)
                            .orElseThrow(() -> new IOException("messages did not come back from the broker"));
                    if (round >= 0) {
                        figures.note(relay.getKey(), Metric.SLOW_RATE, 1e6 * answer[0] / answer[1]);
                    }
                }
            }
            relays.values().forEach(Child::close);
            broker.terminate(LIMIT);
            return figures.row(
                    NAME,
                    "Through an MQTT broker, " + (size < 1024 ? size + " B" : size / 1024 + " KiB") + ", QoS " + qos,
                    Target.of(Metric.SLOW_RATE, 0.8, BARE));
        }
    }
}
