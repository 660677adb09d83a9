package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.MqttClientExecutorConfig;
import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.lifecycle.MqttClientDisconnectedContext;
import com.hivemq.client.mqtt.mqtt5.Mqtt5AsyncClient;
import com.hivemq.client.mqtt.mqtt5.Mqtt5Client;
import com.hivemq.client.mqtt.mqtt5.Mqtt5ClientBuilder;
import com.hivemq.client.mqtt.mqtt5.lifecycle.Mqtt5ClientConnectedContext;
import com.hivemq.client.mqtt.mqtt5.lifecycle.Mqtt5ClientDisconnectedContext;
import com.hivemq.client.mqtt.mqtt5.message.connect.Mqtt5Connect;
import com.hivemq.client.mqtt.mqtt5.message.connect.connack.Mqtt5ConnAck;
import com.hivemq.client.mqtt.mqtt5.message.connect.connack.Mqtt5ConnAckRestrictions;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import com.hivemq.client.mqtt.mqtt5.message.subscribe.Mqtt5RetainHandling;
import ecal.api.core.EcalException;
import io.reactivex.processors.FlowableProcessor;
import io.reactivex.processors.UnicastProcessor;
import io.reactivex.schedulers.Schedulers;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The connection to the broker, which it restores by itself. Thread-safe. Its callbacks run on the one thread of the socket. */
final class Link {
    static final Duration RETRY = Duration.ofSeconds(1);
    /** For this long, the broker keeps messages for a bridge that is away. */
    static final int SESSION_SECONDS = 600;

    private static final int KEEP_ALIVE_SECONDS = 20;
    private static final int CONNECT_SECONDS = 10;

    private static final int MAX_UNCONFIRMED = 20_000;
    /** Room in a packet for the topic and the properties. */
    private static final int HEAD_BYTES = 16 << 10;

    /** One stretch of being connected. {@code resumed} says that the broker still knew us. */
    record Session(long since, boolean resumed, boolean followsFailure, Mqtt5ConnAckRestrictions limits) {}

    final String id = HexFormat.of().toHexDigits(new SecureRandom().nextLong()).substring(4);
    final String site;

    private final BridgeOptions.Values options;
    private final Broker broker;
    private final Notes notes;
    private final Runnable onChange;
    private final Mqtt5AsyncClient client;
    private final FlowableProcessor<Mqtt5Publish> outgoing =
            UnicastProcessor.<Mqtt5Publish>create().toSerialized();
    private final Unconfirmed unconfirmed = new Unconfirmed();
    private final CompletableFuture<Optional<Throwable>> firstAttempt = new CompletableFuture<>();
    private volatile @Nullable Session session;
    private volatile boolean closed;
    private boolean flowing;
    private boolean retainsWill = true;
    private String lastFailure = "";

    Link(BridgeOptions.Values options, Broker broker, String site, Notes notes, Runnable onChange) {
        this.options = options;
        this.broker = broker;
        this.site = site;
        this.notes = notes;
        this.onChange = onChange;
        Mqtt5ClientBuilder builder = Mqtt5Client.builder()
                .identifier("ecal" + id)
                .executorConfig(MqttClientExecutorConfig.builder()
                        .nettyExecutor(task -> Thread.ofPlatform()
                                .daemon()
                                .name("ecal-mqtt-socket")
                                .start(task))
                        .nettyThreads(1)
                        .applicationScheduler(Schedulers.from(Runnable::run))
                        .build())
                .transportConfig()
                .serverHost(broker.host())
                .serverPort(broker.port())
                .sslConfig(broker.tls() ? Tls.configure(options) : null)
                .socketConnectTimeout(CONNECT_SECONDS, TimeUnit.SECONDS)
                .mqttConnectTimeout(CONNECT_SECONDS, TimeUnit.SECONDS)
                .applyTransportConfig()
                .addConnectedListener(context -> connected(((Mqtt5ClientConnectedContext) context).getConnAck()))
                .addDisconnectedListener(this::disconnected);
        client = builder.buildAsync();
    }

    /** Waits for the first attempt. A refusal is an error; after any other failure it goes on trying. */
    void start(Consumer<Mqtt5Publish> receiver) {
        client.publishes(MqttGlobalPublishFilter.ALL, receiver);
        var _ = client.connect(greeting());
        Optional<Throwable> refusal = firstAttempt.join().filter(Refusals::isFinal);
        if (refusal.isPresent()) {
            throw new EcalException(Notes.printable(cannotConnect(refusal.get())), refusal.get());
        }
    }

    /** Null while it is not connected. */
    @Nullable
    Session session() {
        return session;
    }

    Address address(Address.Kind kind, String name) {
        return new Address(site, kind, name);
    }

    /** The highest that the broker supports, up to a wanted one. */
    MqttQos qos(int wanted) {
        Session current = session;
        return Objects.requireNonNull(MqttQos.fromCode(
                current == null
                        ? wanted
                        : Math.min(wanted, current.limits().getMaximumQos().getCode())));
    }

    /** The client repeats this on each connection, which fetches the retained messages again. Only announcements are taken from the past. */
    void subscribe(String filter, boolean takeRetained) {
        var _ = client.subscribeWith()
                .topicFilter(filter)
                .qos(qos(2))
                .noLocal(true)
                .retainHandling(takeRetained ? Mqtt5RetainHandling.SEND : Mqtt5RetainHandling.DO_NOT_SEND)
                .send()
                .whenComplete((_, failure) -> {
                    if (failure != null && !closed) {
                        notes.problem("Cannot subscribe to " + filter + " at the broker: " + Refusals.reason(failure));
                    }
                });
    }

    /** Why a message cannot be sent at all, if so. */
    Optional<String> objection(long size, MqttTopic topic) {
        return size > options.messageBytes
                ? Optional.of("it is larger than the bridge's limit of " + options.messageBytes + " bytes")
                : brokersObjection(size, topic);
    }

    Optional<String> brokersObjection(long size, MqttTopic topic) {
        Session current = session;
        // The client would leave out the properties to make it fit.
        return current != null
                        && size + topic.toByteBuffer().remaining() + 128
                                > current.limits().getMaximumPacketSize()
                ? Optional.of("it is larger than the broker's limit of "
                        + current.limits().getMaximumPacketSize() + " bytes")
                : Optional.empty();
    }

    /** Never waits. {@code outcome} gets the reason of a failure. */
    void publish(Mqtt5Publish packet, Consumer<Optional<String>> outcome) {
        unconfirmed.add(packet, outcome);
        outgoing.onNext(packet);
    }

    /** False while it is not connected, or if the broker asks for more than it takes. */
    boolean isKeepingUp() {
        return session != null && unconfirmed.size() < MAX_UNCONFIRMED;
    }

    boolean isQuiet() {
        return unconfirmed.size() == 0;
    }

    void close() {
        closed = true;
        if (session != null) {
            var _ = client.disconnectWith()
                    .sessionExpiryInterval(0)
                    .send()
                    .completeOnTimeout(null, 1, TimeUnit.SECONDS)
                    .exceptionally(_ -> null)
                    .join();
        }
        session = null;
    }

    private Mqtt5Connect greeting() {
        var greeting = Mqtt5Connect.builder()
                .cleanStart(false)
                .keepAlive(KEEP_ALIVE_SECONDS)
                .sessionExpiryInterval(SESSION_SECONDS)
                .restrictions()
                .maximumPacketSize((int) options.messageBytes + HEAD_BYTES)
                .applyRestrictions();
        if (!options.servicesOut.isEmpty()) {
            greeting = greeting.willPublish(Packets.to(address(Address.Kind.BRIDGE, id), new byte[0])
                    .retain(retainsWill)
                    .build());
        }
        if (options.password != null) {
            var login = greeting.simpleAuth().password(options.password.getBytes(UTF_8));
            return (options.user == null ? login : login.username(options.user))
                    .applySimpleAuth()
                    .build();
        }
        return (options.user == null
                        ? greeting
                        : greeting.simpleAuth().username(options.user).applySimpleAuth())
                .build();
    }

    private void connected(Mqtt5ConnAck answer) {
        if (closed) {
            var _ = client.disconnectWith().sessionExpiryInterval(0).send();
            return;
        }
        ClientMends.adapt(client, unconfirmed::isGivenUp);
        if (!flowing) {
            flowing = true;
            var _ = client.toRx().publish(outgoing).subscribe(unconfirmed::settle, failure -> {
                if (!closed) {
                    notes.problem("The bridge can send no more: " + Refusals.reason(failure));
                }
            });
        }
        if (!lastFailure.isEmpty()) {
            notes.news("Connected to the broker " + broker);
        }
        session = new Session(
                System.nanoTime(), answer.isSessionPresent(), !lastFailure.isEmpty(), answer.getRestrictions());
        lastFailure = "";
        firstAttempt.complete(Optional.empty());
        onChange.run();
    }

    private void disconnected(MqttClientDisconnectedContext context) {
        Throwable cause = context.getCause();
        boolean wasConnected = session != null;
        session = null;
        if (wasConnected) {
            unconfirmed.connectionEnded();
        }
        if (!closed && retainsWill && Refusals.isAboutRetaining(cause)) {
            retainsWill = false;
            reconnect(context, Duration.ZERO);
            return;
        }
        closed |= !firstAttempt.isDone() && Refusals.isFinal(cause);
        if (!closed) {
            String reason = Refusals.reason(cause);
            if (!reason.equals(lastFailure)) {
                notes.news((wasConnected ? "Lost the broker " + broker + ": " + reason : cannotConnect(cause))
                        + "; trying again each second");
            }
            lastFailure = reason;
            reconnect(context, RETRY);
        }
        firstAttempt.complete(Optional.of(cause));
        onChange.run();
    }

    private void reconnect(MqttClientDisconnectedContext context, Duration delay) {
        ((Mqtt5ClientDisconnectedContext) context)
                .getReconnector()
                .reconnect(true)
                .resubscribeIfSessionPresent(true)
                .republishIfSessionExpired(true)
                .delay(delay.toMillis(), TimeUnit.MILLISECONDS)
                .connect(greeting());
    }

    private String cannotConnect(Throwable cause) {
        return "Cannot connect to the broker " + broker + ": " + Refusals.reason(cause);
    }
}
