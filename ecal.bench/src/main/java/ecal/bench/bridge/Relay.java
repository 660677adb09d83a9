package ecal.bench.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.MqttClientExecutorConfig;
import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.mqtt5.Mqtt5Client;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.mqtt.BridgeOptions;
import ecal.mqtt.MqttBridge;
import io.reactivex.processors.UnicastProcessor;
import io.reactivex.schedulers.Schedulers;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * {@code Relay BRIDGED PORT QOS SIZE} sends messages to itself through a broker. For each line with a number of milliseconds, it
 * answers with how many arrived and the nanoseconds.
 */
public final class Relay {
    /** Enough to keep every stage busy, and less than a ring holds. */
    private static final int WINDOW_MESSAGES = 800;

    private static final int WINDOW_BYTES = 8 << 20;

    private static final ValueLayout.OfLong NUMBER = ValueLayout.JAVA_LONG.withOrder(ByteOrder.BIG_ENDIAN);

    private final int port;
    private final int qos;
    private final int window;
    private final Semaphore room;
    private long expected;

    private Relay(int port, int qos, int size) {
        this.port = port;
        this.qos = qos;
        window = Math.min(WINDOW_MESSAGES, WINDOW_BYTES / size);
        room = new Semaphore(window);
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        byte[] payload = new byte[Integer.parseInt(args[3])];
        Relay relay = new Relay(Integer.parseInt(args[1]), Integer.parseInt(args[2]), payload.length);
        Consumer<byte[]> sender = Boolean.parseBoolean(args[0]) ? relay.bridged() : relay.bare();
        BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        long number = 0;
        int batch = relay.window / 8;
        for (String line = commands.readLine(); line != null; line = commands.readLine()) {
            long first = number;
            long start = System.nanoTime();
            while (System.nanoTime() - start < TimeUnit.MILLISECONDS.toNanos(Long.parseLong(line))) {
                relay.room.acquire(batch);
                for (int i = 0; i < batch; i++) {
                    sender.accept(ByteBuffer.wrap(payload).putLong(number++).array());
                }
            }
            relay.room.acquire(relay.window);
            System.out.println("ok " + (number - first) + " " + (System.nanoTime() - start));
            relay.room.release(relay.window);
        }
        System.exit(0);
    }

    /** A publisher, two bridges and a subscriber, each in a node of its own. */
    private Consumer<byte[]> bridged() throws InterruptedException {
        BridgeOptions broker = BridgeOptions.defaults()
                .broker("tcp://127.0.0.1:" + port)
                .site("far")
                .prefixNames(true)
                .qos("*", qos);
        MqttBridge in = MqttBridge.start(Ecal.initialize("in"), broker.in("t"), _ -> {});
        while (!in.isConnected()) {
            Thread.sleep(100);
        }
        MqttBridge.start(Ecal.initialize("out"), broker.out("t"));
        Ecal.initialize("subscriber")
                .subscriber("far/t", Codec.segment())
                .onMessage(sample -> arrived(sample.payload().get(NUMBER, 0)));
        Publisher<byte[]> publisher = Ecal.initialize("publisher").publisher("t", Codec.bytes());
        publisher.awaitSubscribers(1, Duration.ofSeconds(20));
        return publisher::send;
    }

    /** The client at its best: one stream of messages, and callbacks on the socket's thread. */
    private Consumer<byte[]> bare() {
        MqttTopic topic = MqttTopic.of("bare/far/topic/t");
        MqttQos level = Objects.requireNonNull(MqttQos.fromCode(qos));
        Mqtt5Client receiver = connect();
        receiver.toAsync()
                .publishes(
                        MqttGlobalPublishFilter.ALL,
                        packet -> arrived(packet.getPayload().orElseThrow().getLong()));
        receiver.toBlocking()
                .subscribeWith()
                .topicFilter(topic.filter())
                .qos(level)
                .send();
        UnicastProcessor<Mqtt5Publish> packets = UnicastProcessor.create();
        var _ = connect().toRx().publish(packets).subscribe();
        return payload -> packets.onNext(Mqtt5Publish.builder()
                .topic(topic)
                .qos(level)
                .payload(payload.clone())
                .build());
    }

    /** The broker may still be starting. */
    private Mqtt5Client connect() {
        Mqtt5Client client = Mqtt5Client.builder()
                .serverHost("127.0.0.1")
                .serverPort(port)
                .automaticReconnectWithDefaultConfig()
                .executorConfig(MqttClientExecutorConfig.builder()
                        .applicationScheduler(Schedulers.from(Runnable::run))
                        .build())
                .build();
        client.toBlocking().connect();
        return client;
    }

    private void arrived(long number) {
        if (number != expected++) {
            System.out.println("error message " + number + " came instead of " + (expected - 1));
        }
        room.release();
    }
}
