package ecal.tools.bridge;

import ecal.mqtt.BridgeOptions;
import ecal.mqtt.MqttBridge;
import ecal.mqtt.Traffic;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Session;
import ecal.tools.cli.Table;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "mqtt",
        description = "Carry topics and service calls through an MQTT 5 broker. Nothing crosses unless it is named.",
        footer = {
            "  ecal bridge mqtt --broker tcp://hub:1883 --site rover --out 'camera/*' --max-rate 'camera/*=2' --in goal",
            "  ecal bridge mqtt --broker tcp://hub:1883 --site office --in 'camera/*' --out goal",
            "  ecal bridge mqtt --file bridge.yaml"
        })
final class MqttCommand extends DataCommand {
    private static final Duration TICK = Duration.ofMillis(250);
    /** For the bridge to send what waits. */
    private static final Duration GRACE = Duration.ofSeconds(10);

    @Mixin
    MqttFlags flags = new MqttFlags();

    @Override
    public void run() {
        try {
            // Netty would look for a hardware address, which it does not need here, and warn where there is none.
            System.getProperties().putIfAbsent("io.netty.machineId", "02:00:00:00:00:00");
            // Before the node starts, which announces the command line.
            BridgeOptions options = flags.options();
            try (Session session = joinToFinish(GRACE)) {
                MqttBridge bridge = MqttBridge.start(session.ecal(), options, Terminal::note);
                try (bridge) {
                    Terminal.note("bridging; Ctrl-C ends it");
                    while (!session.ecal().awaitShutdown(TICK)) {
                        Terminal.status((bridge.isConnected() ? "connected" : "NOT connected") + "; out: "
                                + sum(bridge.outgoing()) + "; in: " + sum(bridge.incoming()));
                    }
                }
                summarize(bridge);
            }
        } catch (IllegalArgumentException e) {
            throw new Failure(Failure.USAGE, String.valueOf(e.getMessage()));
        }
    }

    private static String sum(Map<String, Traffic> topics) {
        return topics.values().stream().mapToLong(Traffic::passed).sum() + " passed, "
                + topics.values().stream().mapToLong(Traffic::lost).sum() + " lost";
    }

    private void summarize(MqttBridge bridge) {
        Table table = table("DIRECTION", "TOPIC", "PASSED", "LOST", "SKIPPED");
        for (String direction : List.of("out", "in")) {
            (direction.equals("out") ? bridge.outgoing() : bridge.incoming())
                    .forEach((topic, traffic) -> table.add(
                            Json.object(
                                    "direction",
                                    direction,
                                    "topic",
                                    topic,
                                    "passed",
                                    traffic.passed(),
                                    "lost",
                                    traffic.lost(),
                                    "skipped",
                                    traffic.skipped()),
                            direction,
                            topic,
                            traffic.passed(),
                            traffic.lost(),
                            traffic.skipped()));
        }
        table.print("no topic has crossed");
        long lost = Stream.of(bridge.outgoing(), bridge.incoming())
                .flatMap(topics -> topics.values().stream())
                .mapToLong(Traffic::lost)
                .sum();
        if (lost > 0) {
            throw new Failure(Failure.INCOMPLETE, lost + " messages were lost");
        }
    }
}
