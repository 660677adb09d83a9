package ecal.api.internal.trace;

import ecal.api.core.EntityId;
import ecal.api.internal.registration.Role;
import java.util.Locale;
import java.util.function.Consumer;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.EventType;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

/** The event types, on whose names and fields users' settings and scripts rely. Loaded only once the recorder runs. */
final class Events {
    private static final EventType SLOW_CALLBACK = EventType.getEventType(SlowCallback.class);
    private static final EventType SEND_WAIT = EventType.getEventType(SendWait.class);

    private Events() {}

    @Name("ecal.Connection")
    @Label("Connection")
    @Description("An endpoint has gained or lost a peer")
    @Category("eCAL")
    @StackTrace(false)
    static final class Connection extends Event {
        String role = "";
        String name = "";
        String peer = "";
        boolean connected;
    }

    @Name("ecal.Drops")
    @Label("Drops")
    @Description("Messages between an endpoint and a peer were lost")
    @Category("eCAL")
    @StackTrace(false)
    static final class Drops extends Event {
        String role = "";
        String topic = "";
        String peer = "";
        long count;
    }

    @Name("ecal.SlowCallback")
    @Label("Slow Callback")
    @Description("A callback, or the consumer of a poll, took long over one message")
    @Category("eCAL")
    @StackTrace(false)
    @Threshold("10 ms")
    static final class SlowCallback extends Event {
        String topic = "";
    }

    @Name("ecal.SendWait")
    @Label("Waiting Send")
    @Description("A send waited for another send, for room, or for confirmation")
    @Category("eCAL")
    @Threshold("10 ms")
    static final class SendWait extends Event implements Trace.Span {
        String topic = "";
        String cause = "";

        @Override
        public void finish(String waitedFor) {
            cause = waitedFor;
            commit();
        }
    }

    static void connection(Role role, String name, EntityId peer, boolean connected) {
        Connection event = new Connection();
        event.role = word(role);
        event.name = name;
        event.peer = peer.toString();
        event.connected = connected;
        event.commit();
    }

    static void drops(Role role, String topic, EntityId peer, long count) {
        Drops event = new Drops();
        event.role = word(role);
        event.topic = topic;
        event.peer = peer.toString();
        event.count = count;
        event.commit();
    }

    static boolean timesCallbacks() {
        return SLOW_CALLBACK.isEnabled();
    }

    static <T> Consumer<? super T> timed(String topic, Consumer<? super T> callback) {

        return (T sample) -> {
            SlowCallback event = new SlowCallback();
            event.topic = topic;
            event.begin();
            try {
                callback.accept(sample);
            } finally {
                event.commit();
            }
        };
    }

    static Trace.@Nullable Span sendWaits(String topic) {
        if (!SEND_WAIT.isEnabled()) {
            return null;
        }
        SendWait event = new SendWait();
        event.topic = topic;

        event.begin();
        return event;
    }

    private static String word(Role role) {
        return role.name().toLowerCase(Locale.ROOT);
    }
}
