package ecal.tests.bridge;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.DynamicMessage;
import ecal.api.codec.Codec;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Call;
import ecal.api.service.CallState;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import ecal.mqtt.MqttBridge;
import ecal.mqtt.Traffic;
import ecal.tests.harness.Child;
import ecal.tests.harness.Fleet;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import ecal.tests.tools.Commands;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two systems of Java nodes, joined through the library. */
class BridgeTest extends WithTwoSites {
    private static final Method<String, String> SHOUT = Method.of("shout", Codec.string(), Codec.string());

    @BeforeEach
    void startBroker() throws IOException {
        broker = new Mosquitto(folder, "max_packet_size 3000000");
    }

    @Test
    void onlyWhatIsNamedCrossesWithItsTypeAndTimeAndNeverComesBack() {
        String topic = "cars/a+b#1%";
        MqttBridge near =
                bridge(roverSystem, "rover", options -> options.out("cars/*").in("cars/*"));
        MqttBridge far =
                bridge(officeSystem, "office", options -> options.out("*").in("*"));
        MqttBridge second = bridge(officeSystem, "annex", options -> options.out("*"));
        Subscriber<DynamicMessage> there = office.subscriber(topic, Protobuf.dynamic());
        Publisher<DynamicMessage> fleet = rover.publisher(topic, Protobuf.codec(Fleet.value("mileage")));
        Publisher<String> secret = rover.publisher("secret", Codec.string());
        Subscriber<String> answers = rover.subscriber("cars/answer", Codec.string());

        connected(fleet, 1).send(Fleet.value("mileage"), SendOptions.defaults().timeMicros(42));
        Sample<DynamicMessage> sample = next(there);
        connected(office.publisher("cars/answer", Codec.string()), 2).send("fine");

        assertThat(Fleet.text(sample.value())).isEqualTo(Fleet.TEXT);
        assertThat(sample.timeMicros()).isEqualTo(42);
        assertThat(List.of(next(answers).value(), next(answers).value()))
                .as("once from each of the two bridges")
                .containsOnly("fine");
        bridges.forEach(MqttBridge::close);
        assertThat(secret.subscriberCount()).isZero();
        assertThat(Stream.of(near, far, second)
                        .map(bridge -> bridge.outgoing().values().stream()
                                .mapToLong(Traffic::passed)
                                .sum()))
                .containsExactly(1L, 1L, 1L);
        assertThat(notes).isEmpty();
    }

    @Test
    void anyClientCanReadAndWriteAndItsNonsenseIsReported() {
        MqttBridge bridge = bridge(
                roverSystem,
                "rover",
                options -> options.out("a b/#")
                        .in("goal")
                        .from("desk")
                        .prefixNames(true)
                        .maxMessageBytes(10)
                        .maxRate("a*", 0.001));
        Subscriber<String> goals = rover.subscriber("desk/goal", Codec.string());
        broker.awaitLog("ecal/desk/topic/goal");
        try (Child reader = broker.client("mosquitto_sub", "-t", "ecal/+/topic/a b/#", "-v")) {
            broker.awaitLog("ecal/+/topic/a b/#");
            Publisher<String> texts = connected(rover.publisher("a b/#", Codec.string()), 1);
            texts.send("bare");
            texts.send("too soon");
            reader.awaitLine("ecal/rover/topic/a b/%23 bare"::equals);
        }

        broker.publish("ecal/desk/type/goal", "nonsense");
        broker.publish("ecal/desk/topic/goal", "stamp", "-D", "publish", "user-property", "ecal", "nonsense");
        broker.publish("ecal/desk/topic/goal", "much too long");
        broker.publish("ecal/stranger/topic/goal", "west");
        broker.publish("ecal/desk/topic/goal", "north");

        assertThat(next(goals).value()).isEqualTo("north");
        Stream.of("not a list of types", "BRIDGE NUMBER TIME TYPE", "limit of 10 bytes")
                .forEach(this::awaitNote);
        bridge.close();
        assertThat(counts(bridge.outgoing(), "a b/#")).isEqualTo("1 passed, 0 lost, 1 skipped");
        assertThat(bridge.incoming()).hasToString("{desk/goal=1 passed, 1 lost, 0 skipped}");
    }

    @Test
    void anOutageKeepsTheNewestAndBothSidesCountTheRest() {
        MqttBridge near =
                bridge(roverSystem, "rover", options -> options.out("t").bufferBytes(105_000));
        MqttBridge far = bridge(officeSystem, "office", options -> options.in("t"));
        Subscriber<byte[]> there = office.subscriber("t", Codec.bytes());
        Publisher<byte[]> here = connected(rover.publisher("t", Codec.bytes()), 1);
        here.send(Pattern.numbered(0, 10_000));
        next(there);
        until(() -> near.outgoing().get("t").passed() == 1);

        broker.kill();
        until(() -> !near.isConnected());
        LongStream.rangeClosed(1, 50).forEach(number -> here.send(Pattern.numbered(number, 10_000)));
        until(() -> near.outgoing().get("t").lost() == 40);
        broker.start();

        assertThat(LongStream.range(0, 10).map(_ -> Pattern.numberOf(next(there).value())))
                .containsExactlyElementsOf(
                        LongStream.rangeClosed(41, 50).boxed().toList());
        here.send(new byte[3_000_000]);
        await().untilAsserted(() -> assertThat(List.of(counts(near.outgoing(), "t"), counts(far.incoming(), "t")))
                .containsOnly("11 passed, 41 lost, 0 skipped"));
        Stream.of(
                        "Lost the broker",
                        "buffer for the broker is full",
                        "Connected to the broker",
                        "broker's limit of 3000000")
                .forEach(this::awaitNote);
    }

    @Test
    void pubReachesAGlobAndABridgeThatJoinsLateSaysWhatItHasMissed() {
        bridge(roverSystem, "rover", options -> options.out("g*"));
        Commands.run(roverSystem.sandbox(), 0, "topic pub glob early");
        broker.awaitLog("'ecal/rover/topic/glob'");

        bridge(officeSystem, "office", options -> options.in("glob"));

        awaitNote("Joined 'glob' after 1 messages");
    }

    @Test
    void aBridgeThatStartsBeforeItsBrokerOrEndsWithoutItSaysSo() {
        broker.kill();
        MqttBridge early = bridge(roverSystem, "rover", options -> options.out("t"));
        connected(rover.publisher("t", Codec.string()), 1).send("unsent");
        awaitNote("Connection refused");

        early.close();

        assertThat(counts(early.outgoing(), "t")).isEqualTo("0 passed, 1 lost, 0 skipped");
    }

    @Test
    void callsCrossWithTheirTypesResultsAndDeadlines() {
        CountDownLatch release = new CountDownLatch(1);
        rover.server("voice").method(SHOUT, call -> {
            call.setReturnValue(-3);
            if (call.request().equals("fail")) {
                throw new IllegalStateException("hoarse");
            }
            if (call.request().equals("wait")) {
                release.await();
            }
            return call.request().toUpperCase(Locale.ROOT);
        });
        rover.server("private").method(SHOUT, Call::request);
        MqttBridge near =
                bridge(roverSystem, "rover", options -> options.serviceOut("v*").serviceIn("*"));
        bridge(
                officeSystem,
                "office",
                options -> options.serviceIn("*").serviceOut("*").callTimeout("voice", Duration.ofSeconds(1)));
        Client client = office.client("voice");
        assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();

        Response<String> response = client.call(SHOUT, "hey");
        assertThat(response.value() + response.returnValue()).isEqualTo("HEY-3");
        assertThat(client.call(SHOUT, "fail").error()).contains("rover", "hoarse");
        assertThat(client.call(SHOUT, "wait", Duration.ofMillis(100)).state()).isEqualTo(CallState.TIMED_OUT);
        assertThat(client.call(SHOUT, "wait").error()).contains("1000 ms");
        assertThat(office.monitoring().snapshot().servers())
                .singleElement()
                .satisfies(server -> assertThat(server.methods())
                        .anyMatch(method -> method.name().equals("shout")
                                && method.responseType().equals(Codec.string().type())));
        assertThat(rover.monitoring().snapshot().servers())
                .as("no stand-in has come back")
                .hasSize(2);

        release.countDown();
        near.close();
        until(() -> client.servers().isEmpty());
        assertThat(roverSystem.takeProblems()).hasSize(1);
        assertThat(officeSystem.takeProblems())
                .allMatch(problem -> problem.getCause().getMessage().contains("The call to rover failed"));
    }
}
