package ecal.tests.bridge;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Call;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Server;
import ecal.mqtt.BridgeOptions;
import ecal.mqtt.MqttBridge;
import ecal.mqtt.Traffic;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the broker drops, forgets or refuses costs no more than itself, and is counted. */
class RecoveryTest extends WithTwoSites {
    private static void awaitCounts(Supplier<Map<String, Traffic>> traffic, String expected) {
        await().atMost(Nodes.WAIT).untilAsserted(() -> assertThat(traffic.get()).hasToString(expected));
    }

    /** Returns once the bridge has heard so from the broker. */
    private static void send(Publisher<String> publisher, int count, MqttBridge bridge, long passed) {
        LongStream.range(0, count).forEach(_ -> connected(publisher, 1).send("m"));
        until(() -> bridge.outgoing().get(publisher.topic()).passed() == passed);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whatBeginsOrEndsBehindAFullQueueIsLearntAndCounted(boolean retains) throws IOException {
        broker = new Mosquitto(folder, "max_queued_messages 20", "retain_available " + retains);
        try (Cable cable = new Cable(broker)) {
            Subscriber<String> logs = office.subscriber("log", Codec.string());
            Subscriber<String> alarms = office.subscriber("alarm", Codec.string());
            Server old = rover.server("old").method(Method.bytes("m"), Call::request);
            Client oldClient = office.client("old");
            MqttBridge near =
                    bridge(roverSystem, "rover", options -> options.out("*").serviceOut("*"));
            MqttBridge far = bridge(
                    officeSystem,
                    "office",
                    options -> options.broker(cable.url()).in("*").serviceIn("*"));
            until(() -> oldClient.servers().size() == 1);
            Publisher<String> log = rover.publisher("log", Codec.string());
            send(log, 1, near, 1);
            next(logs);

            cable.cut();
            until(() -> oldClient.servers().isEmpty());
            send(log, 99, near, 100);
            Publisher<String> alarm = rover.publisher("alarm", Codec.string());
            send(alarm, 3, near, 3);
            old.close();
            rover.server("new").method(Method.bytes("m"), Call::request);
            broker.awaitLog("'ecal/rover/service/new'");
            cable.mend();

            until(() -> far.incoming().values().stream()
                            .mapToLong(topic -> topic.passed() + topic.lost())
                            .sum()
                    == 103);
            assertThat(counts(far.incoming(), "alarm")).isEqualTo("0 passed, 3 lost, 0 skipped");
            alarm.send("fire");
            assertThat(next(alarms).type()).isEqualTo(Codec.string().type());
            assertThat(office.client("new").awaitServers(1, Nodes.WAIT)).isTrue();
            assertThat(oldClient.servers()).isEmpty();
        }
    }

    @Test
    void countsGoOnAcrossRestartsOfBothBridges() throws IOException {
        broker = new Mosquitto(folder);
        Subscriber<String> there = office.subscriber("log", Codec.string());
        Publisher<String> log = rover.publisher("log", Codec.string());
        MqttBridge far = bridge(officeSystem, "office", options -> options.in("log"));
        broker.awaitLog("ecal/+/topic/log");
        MqttBridge near = bridge(roverSystem, "rover", options -> options.out("log"));
        send(log, 1, near, 1);
        next(there);

        far.close();
        send(log, 4, near, 5);
        MqttBridge second = bridge(officeSystem, "office", options -> options.in("log"));
        awaitCounts(second::incoming, "{log=0 passed, 4 lost, 0 skipped}");
        second.close();
        near.close();
        until(() -> log.subscriberCount() == 0);
        MqttBridge renewed = bridge(roverSystem, "rover", options -> options.out("log"));
        send(log, 2, renewed, 2);
        renewed.close();

        awaitCounts(
                bridge(officeSystem, "office", options -> options.in("log"))::incoming,
                "{log=0 passed, 2 lost, 0 skipped}");
    }

    @Test
    void aMissingTypeIsAskedForAndWhatIsNotRepeatedExpires() throws IOException {
        broker = new Mosquitto(folder);
        Subscriber<byte[]> there = office.subscriber("t", Codec.bytes());
        Client client = office.client("s");
        bridge(officeSystem, "office", options -> options.in("t").serviceIn("s").serviceOut("none"));
        broker.awaitLog("ecal/+/service/s");
        broker.publish("ecal/desk/bridge/b", "1");
        broker.publish(
                "ecal/desk/service/s",
                "0 method m\n0  \n0  \n",
                "-D",
                "publish",
                "user-property",
                "bridge",
                "b",
                "-D",
                "publish",
                "message-expiry-interval",
                "3");
        until(() -> client.servers().size() == 1);

        broker.publish("ecal/desk/topic/t", "m", "-D", "publish", "user-property", "ecal", "b 1 0 9ce2d85ef44d9d60");
        broker.awaitLog("'ecal/office/ask/");
        broker.publish("ecal/desk/type/t", "0 raw Late\n");

        assertThat(next(there).type().name()).isEqualTo("Late");
        broker.awaitLog("q0, r1, m0, 'ecal/office/bridge/");
        until(() -> client.servers().isEmpty());
    }

    @Test
    void whatTheBrokerRefusesIsLostAloneAndSoAreTheMessagesOfARefusedType() throws IOException {
        broker = new Mosquitto(folder, "message_size_limit 1000");
        MqttBridge near =
                bridge(roverSystem, "rover", options -> options.out("*").qos("twice", 2));

        for (String topic : List.of("once", "twice")) {
            Publisher<byte[]> publisher = connected(rover.publisher(topic, Codec.bytes()), 1);
            IntStream.of(1, 2000, 1).forEach(size -> publisher.send(new byte[size]));
        }
        connected(rover.publisher("wordy", Codec.segment(DataType.of("T", "raw", new byte[2000]))), 1)
                .send(MemorySegment.ofArray(new byte[1]));

        awaitCounts(
                near::outgoing,
                "{once=2 passed, 1 lost, 0 skipped, twice=2 passed, 1 lost, 0 skipped, wordy=0 passed, 1 lost, 0 skipped}");
        Stream.of("size limit or quota", "its type did not reach the broker").forEach(this::awaitNote);
        assertThat(notes).noneMatch(note -> note.contains("Lost the broker"));
    }

    @Test
    void aMessageThatEndsEachConnectionIsGivenUpWhateverTheListenerDoes() throws IOException {
        broker = new Mosquitto(folder);
        try (Cable cable = new Cable(broker)) {
            cable.mostBytesUp = 100_000;
            MqttBridge near = MqttBridge.start(
                    node(roverSystem, "bridge"),
                    BridgeOptions.defaults().broker(cable.url()).out("t"),
                    note -> {
                        notes.add(note);
                        Thread.currentThread().interrupt();
                        if (notes.size() == 1) {
                            throw new AssertionError("expected from the listener");
                        }
                    });
            bridges.add(near);
            Publisher<byte[]> here = connected(rover.publisher("t", Codec.bytes()), 1);

            IntStream.of(1, 200_000, 1, 50_000).forEach(size -> here.send(new byte[size]));

            awaitCounts(near::outgoing, "{t=3 passed, 1 lost, 0 skipped}");
            awaitNote("two connections have ended");
        }
    }

    @Test
    void aMessageMayTakeLongerToArriveThanTheKeepAlive() throws IOException {
        broker = new Mosquitto(folder);
        try (Cable cable = new Cable(broker)) {
            cable.keepAliveSeconds = 1;
            cable.pauseMillis = 30;
            Subscriber<byte[]> there = office.subscriber("map", Codec.bytes());
            bridge(
                    officeSystem,
                    "office",
                    options -> options.broker(cable.url()).in("map"));
            broker.awaitLog("ecal/+/topic/map");
            bridge(roverSystem, "rover", options -> options.out("map"));

            connected(rover.publisher("map", Codec.bytes()), 1).send(new byte[1_000_000]);

            assertThat(next(there).value()).hasSize(1_000_000);
            assertThat(notes).isEmpty();
        }
    }

    @Test
    void aNameWithACommaIsPointedOut() throws IOException {
        broker = new Mosquitto(folder);

        bridge(roverSystem, "rover", options -> options.out("pose, goal"));

        awaitNote("'pose, goal' is taken as one name");
    }
}
