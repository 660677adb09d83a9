package ecal.api.internal.trace;

import ecal.api.core.EntityId;
import ecal.api.internal.registration.Role;
import java.util.function.Consumer;
import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/** What the library tells the flight recorder. Until that has started in this JVM, each call only reads a flag. */
public final class Trace {
    /** Starts the names of the topics that the library uses for itself, which are not recorded. */
    public static final String OWN_TOPIC = "eCAL warm-up ";

    private static final boolean PRESENT = ModuleLayer.boot()
            .findModule("jdk.jfr")
            .filter(Trace.class.getModule()::canRead)
            .isPresent();

    private Trace() {}

    /** Something that takes time, and is recorded if that exceeds its threshold. */
    public interface Span {
        void finish(String cause);
    }

    public static void connection(Role role, String name, EntityId peer, boolean connected) {
        if (isOn(name)) {
            Events.connection(role, name, peer, connected);
        }
    }

    public static void drops(Role role, String topic, EntityId peer, long count) {
        if (isOn(topic)) {
            Events.drops(role, topic, peer, count);
        }
    }

    /** Whether slow callbacks are recorded. */
    public static boolean timesCallbacks(String topic) {
        return isOn(topic) && Events.timesCallbacks();
    }

    /** Returns the callback, or one that times it. */
    public static <T> Consumer<? super T> timed(String topic, Consumer<? super T> callback) {
        return timesCallbacks(topic) ? Events.timed(topic, callback) : callback;
    }

    /** Returns null if nobody records it. */
    public static @Nullable Span sendWaits(String topic) {
        return isOn(topic) ? Events.sendWaits(topic) : null;
    }

    public static void finish(@Nullable Span span, String cause) {
        if (span != null) {
            span.finish(cause);
        }
    }

    private static boolean isOn(String topic) {
        return PRESENT && FlightRecorder.isInitialized() && !topic.startsWith(OWN_TOPIC);
    }
}
