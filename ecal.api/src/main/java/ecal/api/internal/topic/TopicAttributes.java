package ecal.api.internal.topic;

import ecal.api.internal.registration.Attributes;
import ecal.api.internal.runtime.NodeRuntime;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** The attributes of one publisher or subscriber. Thread-safe. */
public final class TopicAttributes {
    private final NodeRuntime runtime;
    private volatile Map<String, String> current = Map.of();

    public TopicAttributes(NodeRuntime runtime) {
        this.runtime = runtime;
    }

    public Map<String, String> current() {
        return current;
    }

    /** Refuses what would make peers with the same limits ignore the whole registration. */
    public synchronized void set(String name, String value) {
        Map<String, String> changed = new HashMap<>(current);
        changed.put(runtime.checkName("name of an attribute", name), runtime.checkLength("attribute's value", value));
        if (changed.size() > Attributes.MAX_COUNT) {
            throw new IllegalArgumentException("Cannot set attribute '" + name + "': the limit is "
                    + Attributes.MAX_COUNT + " attributes; clear one first");
        }
        current = Attributes.copyOf(changed);
    }

    public synchronized void clear(String name) {
        Map<String, String> changed = new HashMap<>(current);
        changed.remove(Objects.requireNonNull(name, "name"));
        current = Attributes.copyOf(changed);
    }
}
