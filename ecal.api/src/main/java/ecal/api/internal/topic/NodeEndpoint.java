package ecal.api.internal.topic;

import ecal.api.core.EntityId;
import ecal.api.core.Handle;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.registration.Attributes;
import ecal.api.internal.registration.Role;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.SoleTurn;
import ecal.api.internal.runtime.Turn;
import ecal.api.pubsub.TopicEndpoint;
import ecal.api.pubsub.TopicEvent;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** What a publisher and a subscriber have in common, towards their program and their node. */
public abstract class NodeEndpoint implements TopicEndpoint, NodeMember {
    public final TopicEnvironment node;
    public final NodeRuntime runtime;
    public final Connections connections;
    public final Counters counters = new Counters();

    private final Role role;
    private final EntityId id;
    private final String topic;
    private volatile Map<String, String> attributes = Map.of();

    protected NodeEndpoint(TopicEnvironment node, Role role, String topic) {
        this.node = node;
        this.role = role;
        runtime = node.runtime();
        id = runtime.identity().newId();
        this.topic = runtime.checkName("topic name", topic);
        connections = new Connections(runtime, role, topic);
    }

    /** The endpoint as discovery sees it. */
    protected abstract LocalEntity entity();

    /** The turn for sending or polling. */
    protected final Turn newTurn(boolean singleThreaded, String action) {
        return singleThreaded
                ? new SoleTurn(
                        action + " '" + topic + "'", node.threadFence().get().orElse(null))
                : new Turn();
    }

    /** Has the endpoint announced again at once. Never blocks. */
    public final void announce() {
        node.registry().announce(entity());
    }

    /** Never blocks or throws. */
    public final void tidySoon() {
        try {
            node.registry().tidySoon(entity());
        } catch (OutOfMemoryError _) {
            // The regular tidying comes all the same.
        }
    }

    @Override
    public final String topic() {
        return topic;
    }

    @Override
    public final long messages() {
        return counters.messages;
    }

    @Override
    public final EntityId id() {
        return id;
    }

    @Override
    public final Map<String, String> attributes() {
        return attributes;
    }

    /** Refuses what would make peers with the same limits ignore the whole registration. */
    @Override
    public final void setAttribute(String name, String value) {
        change(changed -> {
            changed.put(
                    runtime.checkName("name of an attribute", name), runtime.checkLength("attribute's value", value));
            if (changed.size() > Attributes.MAX_COUNT) {
                throw new IllegalArgumentException("Cannot set attribute '" + name + "': the limit is "
                        + Attributes.MAX_COUNT + " attributes; clear one first");
            }
        });
    }

    @Override
    public final void clearAttribute(String name) {
        change(changed -> changed.remove(Objects.requireNonNull(name, "name")));
    }

    @Override
    public final Handle onEvent(Consumer<? super TopicEvent> listener) {
        return connections.addListener(listener);
    }

    @Override
    public final void close() {
        beginDrain();
        awaitDrain();
        runtime.change(() -> close(Turn.closeDeadline()));
    }

    @Override
    public final String toString() {
        return role.name().toLowerCase(Locale.ROOT) + " of '" + topic + "'";
    }

    private void change(Consumer<Map<String, String>> edit) {
        synchronized (node.registry()) {
            Map<String, String> changed = new HashMap<>(attributes);
            edit.accept(changed);
            attributes = Attributes.copyOf(changed);
        }
        announce();
    }
}
