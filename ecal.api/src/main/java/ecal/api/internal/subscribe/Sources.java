package ecal.api.internal.subscribe;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.topic.Dump;
import ecal.api.internal.topic.RateMeter;
import ecal.api.internal.topic.TopicAttributes;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.spi.Intake;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A subscriber as discovery sees it: keeps one {@link Link} for each publisher of its topic. */
final class Sources<T> implements LocalEntity {
    /** How many expired publishers are known again when they return. */
    private static final int REMEMBERED = 4096;

    private final TopicEnvironment node;
    private final Subscription<T> subscription;
    private final Delivery<T> delivery;
    private final Connections connections;
    private final TopicAttributes attributes;
    private final Map<Layer, Intake> intakes = new EnumMap<>(Layer.class);
    private final Map<Long, Link<T>> links = new LinkedHashMap<>();
    private final Map<Long, Link<T>> departed = new HashMap<>();
    private final LinkedHashMap<Long, Account> expired = new LinkedHashMap<>();
    private final RateMeter rate = new RateMeter();

    Sources(
            TopicEnvironment node,
            Subscription<T> subscription,
            Delivery<T> delivery,
            Connections connections,
            TopicAttributes attributes) {
        this.node = node;
        this.subscription = subscription;
        this.delivery = delivery;
        this.connections = connections;
        this.attributes = attributes;
    }

    void start() {
        SubscriberOptions options = subscription.options();
        synchronized (node.registry()) {
            node.layers().forEach((kind, layer) -> {
                if (options.layer(kind) && (kind != Layer.RING || options.layer(Layer.SHM))) {
                    intakes.put(kind, layer.openIntake(name(), options));
                }
            });
            node.registry().add(this);
        }
    }

    /** Also undoes a start that failed half way. */
    void stop() {
        synchronized (node.registry()) {
            node.registry().remove(this);
            links.values().forEach(Link::close);
            links.clear();
            intakes.values().forEach(Intake::close);
            intakes.clear();
        }
    }

    String dump() {
        synchronized (node.registry()) {
            Dump dump = new Dump(
                    registration(), delivery.isOpen(), subscription.options().settings());
            dump.line("drops", subscription.drops().get());
            links.values().forEach(link -> link.describeIn(dump));
            return dump.toString();
        }
    }

    @Override
    public void onPeer(Registration peer, @Nullable InetAddress source) {
        Link<T> previous = departed.get(peer.id().number());
        if (previous != null && !previous.isDrained()) {
            // An expired publisher is back, and two links would each deliver its messages. It will register again.
            return;
        }
        if (peer instanceof TopicRegistration publisher) {
            Link<T> link = links.computeIfAbsent(peer.id().number(), _ -> newLink(publisher));
            expired.remove(peer.id().number());
            departed.remove(peer.id().number());
            link.update(publisher, source);
            if (advance(link)) {
                node.registry().watch(this);
            }
        }
    }

    @Override
    public void onPeerGone(Registration peer) {
        if (peer instanceof TopicRegistration lastWord) {
            Link<T> link = links.get(peer.id().number());
            if (link != null) {
                finish(link, lastWord);
            } else if (expired.containsKey(peer.id().number())) {
                settleAccount(lastWord);
            }
        }
    }

    @Override
    public void onPeerSilent(Registration peer) {
        Link<T> link = links.get(peer.id().number());
        if (link != null) {
            link.fallSilent();
            forgetIfOver(link);
        }
    }

    @Override
    public void onSilentPeerGone(Registration peer) {
        onPeerGone(peer);
    }

    private Link<T> newLink(TopicRegistration publisher) {
        Account known = expired.get(publisher.id().number());
        return new Link<>(
                subscription,
                delivery,
                connections,
                intakes,
                publisher,
                known != null ? known : new Account(subscription));
    }

    private void forgetIfOver(Link<T> link) {
        if (link.isOver()) {
            expired.put(link.publisher().id().number(), link.account());
            if (expired.size() > REMEMBERED) {
                expired.pollFirstEntry();
            }
            finish(link, link.publisher());
        }
    }

    private void finish(Link<T> link, TopicRegistration lastWord) {
        departed.put(lastWord.id().number(), link);
        link.finish(lastWord);
        links.remove(lastWord.id().number());
    }

    /** Counts what a publisher has sent between its expiry and its end. */
    private void settleAccount(TopicRegistration lastWord) {
        Link<T> draining = departed.get(lastWord.id().number());
        finish(draining != null && !draining.isDrained() ? draining : newLink(lastWord), lastWord);
    }

    @Override
    public boolean poll() {
        boolean connecting = false;
        for (Link<T> link : links.values()) {
            connecting |= advance(link);
        }
        return connecting;
    }

    /** Returns whether the link is still connecting. */
    private boolean advance(Link<T> link) {
        Pairing before = link.receipt();
        boolean connecting = link.advance();
        if (!Objects.equals(before, link.receipt())) {
            node.registry().announce(this);
        }
        return connecting;
    }

    @Override
    public void tick(long now) {
        rate.observe(delivery.statistics().count(), now);
        delivery.statistics().tick();
        for (Link<T> link : List.copyOf(links.values())) {
            link.reportDrops();
            forgetIfOver(link);
        }
        departed.values().removeIf(link -> {
            if (link.isDrained()) {
                connections.disconnect(link.publisher().id());
            }
            return link.isDrained();
        });
    }

    @Override
    public TopicRegistration registration() {
        DeliveryStatistics statistics = delivery.statistics();
        List<LayerEntry> layers = new ArrayList<>();
        intakes.forEach((layer, intake) -> layers.add(new LayerEntry(intake.offer(), true, statistics.hasUsed(layer))));
        List<Pairing> receipts = new ArrayList<>();
        for (Link<T> link : links.values()) {
            Optional.ofNullable(link.receipt()).ifPresent(receipt -> receipts.add(receipt.withDrops(link.drops())));
        }
        return new TopicRegistration(
                Role.SUBSCRIBER,
                subscription.id(),
                node.runtime().identity().origin(),
                name(),
                subscription.type(),
                layers,
                statistics.figures(subscription.drops().get(), rate.milliHertz()),
                new Handshake(0, false, receipts),
                attributes.current());
    }

    @Override
    public Role role() {
        return Role.SUBSCRIBER;
    }

    @Override
    public String name() {
        return subscription.topic();
    }
}
