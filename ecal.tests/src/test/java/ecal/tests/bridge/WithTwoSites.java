package ecal.tests.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.mqtt.BridgeOptions;
import ecal.mqtt.MqttBridge;
import ecal.mqtt.Traffic;
import ecal.tests.harness.Nodes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Two systems, and the bridges that a test starts between them once it has started a broker. */
abstract class WithTwoSites {
    final Nodes roverSystem = new Nodes();
    final Nodes officeSystem = new Nodes();
    final Ecal rover = node(roverSystem, "rover");
    final Ecal office = node(officeSystem, "office");
    final List<MqttBridge> bridges = new ArrayList<>();
    final List<String> notes = new CopyOnWriteArrayList<>();
    Mosquitto broker;

    @TempDir
    Path folder;

    @AfterEach
    void stop() {
        try (roverSystem;
                officeSystem;
                Mosquitto _ = broker) {
            bridges.forEach(MqttBridge::close);
        }
    }

    static Ecal node(Nodes system, String name) {
        return system.start(name, configuration -> configuration.set("registration.registration_refresh", "100"));
    }

    MqttBridge bridge(Nodes system, String site, UnaryOperator<BridgeOptions> options) {
        bridges.add(MqttBridge.start(
                node(system, "bridge"),
                options.apply(BridgeOptions.defaults().broker(broker.url()).site(site)),
                notes::add));
        return bridges.getLast();
    }

    static String counts(Map<String, Traffic> traffic, String topic) {
        return String.valueOf(traffic.get(topic));
    }

    void awaitNote(String part) {
        await().untilAsserted(() -> assertThat(notes).anyMatch(note -> note.contains(part)));
    }
}
