package ecal.mqtt;

import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.api.core.Glob;
import ecal.api.core.Handle;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Carries topics and service calls between a node's system and an MQTT 5 broker. Thread-safe. It reconnects by itself, buffers
 * meanwhile, and counts what it loses. What one bridge has brought in, no bridge sends out again.
 *
 * {@snippet :
 * BridgeOptions options = BridgeOptions.defaults().broker("tcp://localhost:1883").site("rover").out("pose").in("goal");
 * try (MqttBridge bridge = MqttBridge.start(ecal, options)) {
 *     ecal.awaitShutdown();
 * }
 * }
 */
public final class MqttBridge implements AutoCloseable {
    private static final long TICK_MILLIS = 250;
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long DRAIN_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final Site site;
    private final Outbox outbox;
    private final Inbox inbox;
    private final OutgoingServices servicesOut;
    private final IncomingServices servicesIn;
    private final Semaphore wakeUps = new Semaphore(0);
    private final Thread thread = Thread.ofPlatform().daemon().name("ecal-mqtt").unstarted(this::run);
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private volatile boolean closing;
    private volatile boolean subscribed;

    private MqttBridge(Ecal ecal, BridgeOptions.Values options, Broker broker, Notes notes) {
        Link link = new Link(
                options, broker, Objects.requireNonNullElse(options.site, ecal.hostName()), notes, this::linkChanged);
        site = new Site(ecal, options, link, new Announcements(link, notes), new Survey(ecal), notes);
        Allowance descriptors = new Allowance();
        outbox = new Outbox(site);
        inbox = new Inbox(site, descriptors);
        servicesOut = new OutgoingServices(site);
        servicesIn = new IncomingServices(site, descriptors);
    }

    /**
     * Starts a bridge that logs its problems through {@link System.Logger}.
     *
     * @param ecal the node that subscribes, publishes, calls and serves
     * @param options the broker, and what crosses
     * @return the running bridge
     * @throws EcalException as {@link #start(Ecal, BridgeOptions, Consumer)} does
     */
    public static MqttBridge start(Ecal ecal, BridgeOptions options) {
        return start(
                ecal,
                options,
                text -> System.getLogger(MqttBridge.class.getName()).log(System.Logger.Level.WARNING, text));
    }

    /**
     * Starts a bridge, and waits for its first attempt to connect. If the broker cannot be reached, it goes on trying. It ends
     * with its node at the latest.
     *
     * @param ecal the node that subscribes, publishes, calls and serves
     * @param options the broker, and what crosses
     * @param listener gets a sentence for each problem, and when the connection is back; it runs on the bridge's thread
     * @return the running bridge
     * @throws EcalException if the broker refuses the login, TLS fails, or a certificate cannot be read
     * @throws IllegalArgumentException if the options lack a broker, name nothing that crosses, or have certificates without TLS
     */
    public static MqttBridge start(Ecal ecal, BridgeOptions options, Consumer<? super String> listener) {
        BridgeOptions.Values values = options.values;
        Broker broker = values.checkedBroker();
        Notes notes = new Notes(Objects.requireNonNull(listener, "listener"));
        if (values.password != null && !broker.tls() && !broker.isOnThisHost()) {
            notes.news("The password travels unencrypted; use ssl:// to protect it");
        }
        values.doubts().forEach(notes::news);
        MqttBridge bridge = new MqttBridge(ecal, values, broker, notes);
        try {
            bridge.outbox.start();
            bridge.site.link().start(bridge::receive);
        } catch (RuntimeException e) {
            bridge.outbox.unsubscribe();
            throw e;
        }
        bridge.thread.start();
        return bridge;
    }

    /** {@return whether it is connected to the broker now} A connection that fails silently is noticed within 40 seconds. */
    public boolean isConnected() {
        return subscribed && site.link().session() != null;
    }

    /** {@return the counts of the topics that it sends, sorted by name} */
    public Map<String, Traffic> outgoing() {
        return Collections.unmodifiableMap(outbox.traffic());
    }

    /** {@return the counts of the topics that it takes in, sorted by their names here} */
    public Map<String, Traffic> incoming() {
        return Collections.unmodifiableMap(inbox.traffic());
    }

    /**
     * Gives the messages that wait two seconds, counts the rest as lost, withdraws the announcements and disconnects.
     * Idempotent. It ignores interrupts.
     */
    @Override
    public void close() {
        closing = true;
        wakeUps.release();
        if (!Thread.currentThread().equals(thread)) {
            ended.join();
        }
    }

    private void run() {
        try (Handle _ = site.ecal().monitoring().onEvent(_ -> wakeUps.release())) {
            while (!closing && site.survey().isOpen()) {
                tick();
                // Many events are handled at once.
                LockSupport.parkNanos(LOOK_NANOS);
                rest();
            }
        } catch (IllegalStateException _) {
            // The node is closed.
        } finally {
            try {
                finish();
            } finally {
                ended.complete(true);
            }
        }
    }

    private void rest() {
        try {
            var _ = wakeUps.tryAcquire(TICK_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException _) {
            // Only closing ends a bridge.
        }
        wakeUps.drainPermits();
    }

    private void tick() {
        try {
            BridgeOptions.Values options = site.options();
            if (!subscribed && site.link().session() != null) {
                inbox.subscribe();
                servicesOut.subscribe();
                servicesIn.subscribe();
                if (!options.out.isEmpty() || !options.servicesOut.isEmpty()) {
                    Address.filters(List.of(), Address.Kind.ASK, List.of(new Glob("*")))
                            .forEach(filter -> site.link().subscribe(filter, false));
                }
                subscribed = true;
            }
            Survey.View view = site.survey().refresh();
            outbox.tick(view, site.announcements().tick());
            if (!options.in.isEmpty() || !options.servicesIn.isEmpty()) {
                site.announcements().askForAllIfNeeded();
            }
            inbox.tick();
            servicesOut.tick(view);
            servicesIn.tick();
        } catch (IllegalStateException e) {
            throw e;
        } catch (RuntimeException | Error e) {
            site.notes().problem("The bridge cannot follow the system: " + e.getMessage());
        }
        site.notes().deliver();
    }

    private void finish() {
        outbox.unsubscribe();
        inbox.stop();
        servicesIn.close();
        awaitBriefly(
                () -> inbox.isDrained() && (outbox.isDrained() || site.link().session() == null));
        outbox.close();
        servicesOut.close();
        awaitBriefly(() -> site.link().isQuiet() || site.link().session() == null);
        site.link().close();
        inbox.close();
        // A message that was in hand is counted by its own thread.
        awaitBriefly(inbox::isDrained);
        site.notes().deliver();
    }

    private static void awaitBriefly(BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean() && System.nanoTime() - start < DRAIN_NANOS) {
            LockSupport.parkNanos(LOOK_NANOS);
        }
    }

    private void linkChanged() {
        if (site.link().session() == null) {
            servicesIn.forget();
        }
        wakeUps.release();
    }

    private void receive(Mqtt5Publish packet) {
        try {
            if (!inbox.receiveKnown(packet)) {
                Address.parse(packet.getTopic().toString()).ifPresent(address -> route(address, packet));
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            site.notes().problem("Ignored a message on " + packet.getTopic() + ": " + e.getMessage());
        }
    }

    /** The broker is not trusted to send only what was asked for. */
    private void route(Address address, Mqtt5Publish packet) {
        switch (address.kind()) {
            case CALL -> servicesOut.call(address, packet);
            case REPLY -> servicesIn.receive(address, packet);
            case ASK -> {
                site.announcements().asked(packet);
                wakeUps.release();
            }
            case SEEN ->
                inbox.bookmarked(address, packet)
                        .filter(topic -> isWelcome(topic, packet))
                        .ifPresent(topic -> inbox.receive(topic, packet));
            case SERVICE, BRIDGE -> {
                if (isWelcome(address, packet)) {
                    servicesIn.receive(address, packet);
                    wakeUps.release();
                }
            }
            case TOPIC, TYPE, COUNT -> {
                if (isWelcome(address, packet)) {
                    inbox.receive(address, packet);
                }
            }
        }
    }

    private boolean isWelcome(Address address, Mqtt5Publish packet) {
        List<String> sources = site.options().sources;
        return (sources.isEmpty() || sources.contains(address.site()))
                && !Packets.property(packet, Packets.BRIDGE).orElse("").equals(site.link().id);
    }
}
