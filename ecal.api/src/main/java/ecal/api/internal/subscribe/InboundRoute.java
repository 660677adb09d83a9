package ecal.api.internal.subscribe;

import ecal.api.core.Layer;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.topic.Backlog;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.topic.Dump;
import ecal.api.spi.Inlet;
import ecal.api.spi.Intake;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.Peer;
import java.net.InetAddress;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A subscriber's way from one publisher. Guarded by the registry lock.
 *
 * <p>A Java publisher names one layer. A native one does not say which it has chosen, so the route listens on all.
 */
final class InboundRoute<T> {
    private static final List<Layer> NATIVE_LAYERS = List.of(Layer.SHM, Layer.UDP, Layer.TCP);

    private static final List<Layer> NETWORK_LAYERS = List.of(Layer.UDP, Layer.TCP);

    private static final long FLOW_NANOS = TimeUnit.SECONDS.toNanos(3);

    private final NodeSubscriber<T> subscriber;
    private final Connections connections;
    private final Map<Layer, Intake> intakes;
    private final Map<Layer, Inlet> inlets = new EnumMap<>(Layer.class);
    final Account account;
    private final PublisherTypes<T> types;
    private final Ecal5Publisher ecal5;
    /** Inlets that are open or draining, plus one for the route itself. */
    private final AtomicInteger unfinished = new AtomicInteger(1);

    /** Those of them on UDP, which cannot tell when the last message has come, and so take their time. */
    private final AtomicInteger drainingUdp = new AtomicInteger();

    TopicRegistration publisher;
    private @Nullable InetAddress publisherAddress;
    private final Runnable onDrained = this::onDrained;
    private boolean awaitingDrain;
    private boolean silent;

    /** Whether the inlets were closed for a refused type, so that the count starts anew with the next. */
    private boolean interrupted;

    /** Whether a native publisher should serve this subscriber on the network although it is local. */
    boolean shunsMemory;

    private boolean leaving;
    private boolean unanswered;
    private boolean closed;
    private long pairingNumber;
    private long lastSettled;
    private long flowsUntil = System.nanoTime();

    /** What the subscriber tells a Java publisher once it is attached. */
    @Nullable
    Pairing receipt;

    /** What the subscriber tells a Java publisher whose type it refuses. */
    @Nullable
    String refusal;

    private volatile long finalClock;
    private volatile boolean mayBeSentAgain;

    /** Whether it was closed and has delivered its last message. */
    volatile boolean drained;

    /** As the last {@link #advance()} has found it. */
    boolean attached;

    private final Arrears arrears = new Arrears();

    /** What waited when the publisher last told its clock, until the next tidying takes it. */
    private @Nullable Backlog measured;

    InboundRoute(
            NodeSubscriber<T> subscriber, Map<Layer, Intake> intakes, TopicRegistration publisher, Account account) {
        this.subscriber = subscriber;
        this.intakes = new HashMap<>(intakes);
        if (!publisher.origin().isJava() && !subscriber.options().layer(Layer.TCP)) {
            this.intakes.remove(Layer.TCP);
        }
        this.publisher = publisher;
        this.account = account;
        connections = subscriber.connections;
        types = new PublisherTypes<>(subscriber, publisher);
        ecal5 = new Ecal5Publisher(subscriber);
    }

    void update(TopicRegistration latest, @Nullable InetAddress source) {
        // It may have heard of us before we heard of it, and then has a layer from the start.
        boolean hasSentNothing = latest.figures().dataClock() == 0 && !latest.isEcal5();
        boolean startsSending = (publisher.layers().isEmpty() || hasSentNothing)
                && !latest.layers().isEmpty();
        publisher = latest;
        silent = false;
        types.follow(latest);
        if (leaving) {
            Pairing pairing = pairing();
            if (!closed && (pairing == null || pairing.number() != pairingNumber)) {
                finalClock = pairing == null ? finalClock : Math.max(finalClock, pairing.earlierEnd());
                close();
            }
            return;
        }
        followHandshake(latest.handshake());
        noteClock(latest);
        if (startsSending && !latest.origin().isJava() && !types.current().isRefused()) {
            // Native eCAL announces its first layer at once, so this clock is where its messages to us begin.
            account.expectAfter(latest.figures().dataClock());
        }
        Pairing pairing = pairing();
        long number = pairing == null ? 0 : pairing.number();
        if (number != pairingNumber) {
            closeInlets();
            pairingNumber = number;
        }
        publisherAddress = source;
        if (shunsMemory && isOfferedOnNetwork() && inlets.containsKey(Layer.SHM)) {
            Objects.requireNonNull(inlets.remove(Layer.SHM)).close(onDrained);
        }
        updateInlets();
        Inlet memory = inlets.get(Layer.SHM);
        shunsMemory |= memory != null
                && memory.isUnfit()
                && !latest.origin().isJava()
                && !latest.isEcal5()
                && NETWORK_LAYERS.stream().anyMatch(intakes::containsKey);
        if (latest.isEcal5() && !types.current().isRefused()) {
            ecal5.follow(latest, inlets);
        }
    }

    /** A new inlet would overtake one that is draining, as the publisher goes on sending for its other subscribers. */
    private void updateInlets() {
        boolean refused = types.current().isRefused();
        Pairing pairing = pairing();
        boolean hasAllEarlier =
                pairing != null && pairing.since() != Pairing.PENDING && account.settled() >= pairing.since();
        awaitingDrain = !refused && unfinished.get() - (hasAllEarlier ? drainingUdp.get() : 0) > 1 + inlets.size();
        if (refused || awaitingDrain) {
            return;
        }
        if (interrupted && inlets.isEmpty()) {
            interrupted = false;
            types.owed = false;
            account.restart();
            followHandshake(publisher.handshake());
        }

        for (Layer layer : layersToRead()) {
            Intake intake = intakes.get(layer);
            if (intake != null) {
                LayerOffer offer = Objects.requireNonNullElse(publisher.offer(layer), LayerOffer.of(layer));
                inlets.computeIfAbsent(layer, _ -> attach(intake, layer))
                        .update(new Peer(
                                publisher.id(), offer, publisher.origin().address(), pairingNumber, publisherAddress));
            }
        }
    }

    /** Connects or disconnects as the type check and the inlets say, and returns whether either is still awaited. */
    boolean advance() {
        if (silent || leaving) {
            return false;
        }
        TypeCheck<T> typeCheck = types.current();
        boolean undecided = typeCheck.isUndecided();
        refusal = publisher.origin().isJava() ? typeCheck.refusal() : null;
        if (awaitingDrain) {
            updateInlets();
        }
        if (awaitingDrain || undecided) {
            return true;
        }
        if (typeCheck.isRefused()) {
            interrupted = true;
            // A Java publisher that counts on us is read until it has heard, so that each message that it sends is
            // counted.
            if (receipt != null && !inlets.isEmpty()) {
                return false;
            }
            closeInlets();
        } else if (!inlets.isEmpty()) {
            interrupted = false;
        }
        boolean offered = false;
        attached = false;
        for (Map.Entry<Layer, Inlet> inlet : inlets.entrySet()) {
            if (isServedOn(inlet.getKey(), inlet.getValue())) {
                offered = true;
                attached |= inlet.getValue().isAttached();
            }
        }
        Pairing pairing = pairing();
        if (attached) {
            // Native eCAL does not say when it has counted us.
            boolean mutual = pairing == null || pairing.connected();
            connections.connect(publisher.id(), publisher.type(), mutual);
            if (pairing != null) {
                types.owed = true;
                receipt = new Pairing(
                        publisher.id().number(), pairing.layer(), pairing.number(), Pairing.PENDING, 0, false, 0);
            }
        } else if (!offered) {
            // An inlet that is only between two files or connections does not end the route.
            receipt = null;
            connections.disconnect(publisher.id());
        }
        return offered && !attached;
    }

    void forEachAttachedLayer(Consumer<Layer> action) {
        inlets.forEach((layer, inlet) -> {
            if (inlet.isAttached()) {
                action.accept(layer);
            }
        });
    }

    void describeIn(Dump dump) {
        String state = types.current().isRefused() ? "refused" : "listening on " + inlets.keySet();
        dump.peer(publisher, state + ", " + account.drops() + " drops");
    }

    /** What waits inside the layer. A later look than the registration's would miss what was sent since. */
    Backlog takeBacklog() {
        Backlog backlog = Objects.requireNonNullElseGet(measured, this::measure);
        measured = null;
        return backlog;
    }

    private void noteClock(TopicRegistration latest) {
        arrears.note(
                latest.origin().isJava()
                        ? latest.handshake().clock()
                        : latest.figures().dataClock(),
                System.nanoTime());
        measured = measure();
    }

    /** Over UDP, and on TCP or a memory file while we keep up, a message that has not come is lost. */
    private Backlog measure() {
        double sentAgo = ((double) subscriber.runtime.clock().micros() - account.inHand.timeMicros) * 1000;
        Backlog backlog = arrears.behind(account.reached(), account.queued, sentAgo, System.nanoTime());
        boolean heldUp = subscriber.delivery.holdsLayersUp();
        if (interrupted || drained) {
            return Backlog.NONE;
        }
        if (comesOver(Layer.RING) || (heldUp && comesOver(Layer.TCP))) {
            return backlog;
        }

        // A memory file holds only the newest.
        return heldUp && comesOver(Layer.SHM)
                ? new Backlog(Math.min(backlog.messages(), 1), backlog.ageNanos())
                : Backlog.NONE;
    }

    void noteProgress(long now) {
        long settled = account.settled();
        if (settled != lastSettled) {
            lastSettled = settled;
            flowsUntil = now + FLOW_NANOS;
        }
    }

    boolean isFlowing() {
        return System.nanoTime() - flowsUntil < 0;
    }

    private boolean comesOver(Layer layer) {
        Pairing pairing = pairing();
        return pairing != null
                ? pairing.layer() == layer
                : subscriber.delivery.hasUsed(layer) && publisher.hasUsed(layer);
    }

    void reportDrops() {
        long count = account.takeUnreportedDrops();
        if (count > 0) {
            connections.dropped(types.current().publisher, types.current().type(), count);
        }
    }

    /**
     * The publisher has expired. If it is only paused, it knows nothing of that and will go on sending where it left off,
     * so the inlets stay for as long as one of them has proof of its life.
     */
    void fallSilent() {
        silent = true;
        if (!isOver()) {
            connections.disconnect(publisher.id());
        }
    }

    /** Whether the publisher has expired, and nothing speaks for its life. */
    boolean isOver() {
        return silent && inlets.values().stream().noneMatch(Inlet::isPublisherAlive);
    }

    /** The publisher has gone. What it sent is delivered or counted first, and then the program hears of it. */
    void finish(TopicRegistration lastWord) {
        unanswered = silent;
        mayBeSentAgain = silent && account.reliable && publisher.origin().isJava() && comesOver(Layer.TCP);
        types.follow(lastWord);
        types.end();
        if (!closed && (!interrupted || !inlets.isEmpty())) {
            followHandshake(lastWord.handshake());
            finalClock = lastWord.handshake().clock();
            noteClock(lastWord);
        }
        close();
    }

    /** Without its receipt, a Java publisher ends the pairing, and has then sent its last message to us. */
    void leave() {
        leaving = true;
        Inlet ring = inlets.get(Layer.RING);
        finalClock = receipt == null ? 0 : publisher.handshake().clock();
        if (receipt == null || (ring != null && !ring.isPublisherAlive())) {
            close();
        }
        receipt = null;
    }

    /** The publisher has not answered the farewell in time. */
    void closeUnanswered() {
        unanswered |= !closed;
        close();
    }

    /** Stops waiting for the rest from a publisher that has not answered, and counts what is known of it. */
    void giveUpIfUnanswered() {
        if (unanswered && !drained) {
            account.finish(finalClock);
            drained = true;
        }
    }

    void close() {
        closeInlets();
        if (!closed) {
            closed = true;
            onDrained();
        }
    }

    /** The files of eCAL 5 exist before it knows of a subscriber, and its datagrams may go elsewhere. */
    private boolean isServedOn(Layer layer, Inlet inlet) {
        return publisher.serves(layer)
                && (!publisher.isEcal5()
                        || switch (layer) {
                            case SHM -> publisher.figures().localConnections() > 0;
                            case UDP -> inlet.isAttached();
                            default -> true;
                        });
    }

    private void followHandshake(Handshake handshake) {
        account.reliable = handshake.reliable();
        account.history = handshake.history();
        Pairing pairing = handshake.with(subscriber.id());
        if (pairing != null && pairing.since() != Pairing.PENDING) {
            account.expectAfter(pairing.since());
        }
        account.awaitHistory(pairing != null
                && handshake.history() > 0
                && (pairing.layer() == Layer.SHM || pairing.layer() == Layer.UDP));
    }

    private @Nullable Pairing pairing() {
        return publisher.handshake().with(subscriber.id());
    }

    private List<Layer> layersToRead() {
        if (publisher.origin().isJava()) {
            Pairing pairing = pairing();
            return pairing == null ? List.of() : List.of(pairing.layer());
        }
        // Native eCAL wakes only the readers that it takes for local.
        boolean local = subscriber.runtime.identity().isLocalTo(publisher);
        return local && !(shunsMemory && isOfferedOnNetwork()) ? NATIVE_LAYERS : NETWORK_LAYERS;
    }

    private boolean isOfferedOnNetwork() {
        return NETWORK_LAYERS.stream().anyMatch(layer -> intakes.containsKey(layer) && publisher.offer(layer) != null);
    }

    private Inlet attach(Intake intake, Layer layer) {
        Inlet inlet = intake.attach(new FeedSink<>(subscriber.delivery, account, types, layer));
        unfinished.incrementAndGet();
        return inlet;
    }

    private void closeInlets() {
        Inlet udp = inlets.remove(Layer.UDP);
        if (udp != null) {
            drainingUdp.incrementAndGet();
            udp.close(() -> {
                drainingUdp.decrementAndGet();
                onDrained();
            });
        }
        for (Iterator<Inlet> each = inlets.values().iterator(); each.hasNext(); ) {
            each.next().close(onDrained);
            each.remove();
        }
    }

    /** Runs on any thread. */
    private void onDrained() {
        if (unfinished.decrementAndGet() == 0) {
            try {
                if (subscriber.isOpen()) {
                    if (mayBeSentAgain) {
                        account.presumeLost(finalClock);
                    } else {
                        account.finish(finalClock);
                    }
                    reportDrops();
                    connections.disconnect(types.current().publisher);
                }
            } catch (OutOfMemoryError _) {
                // The tidying that forgets this route makes up for it.
            }
            drained = true;
        }
    }
}
