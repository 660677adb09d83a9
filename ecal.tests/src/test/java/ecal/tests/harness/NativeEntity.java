package ecal.tests.harness;

import java.util.List;

/** What native publishers and subscribers have in common. Thread-safe. */
public abstract class NativeEntity implements AutoCloseable {
    /** A connection event of the kind CONNECTED, DISCONNECTED or DROPPED, with the other side's process and type. */
    public record Event(String kind, long pid, String typeName, String encoding) {}

    private final NativePeer peer;
    private final int number;
    private final String description;

    NativeEntity(NativePeer peer, String kind, String topic, NativeOptions options) {
        this.peer = peer;
        number = peer.nextNumber();
        description = "native " + kind + " of " + topic;
        call(kind, options.fields().with("topic", topic));
    }

    /** The number of established connections. */
    public final int connections() {
        return call("connections", Fields.NONE).getFirst().integer("count");
    }

    /** Waits for the next event; needs {@link NativeOptions#events()}. */
    public final Event nextEvent() {
        Fields event = call("next_event", Fields.NONE.within(Child.PATIENCE)).stream()
                .findFirst()
                .orElseThrow(() -> failure("saw no event"));
        return new Event(event.text("kind"), event.number("pid"), event.text("type_name"), event.text("encoding"));
    }

    @Override
    public final void close() {
        if (peer.process().isAlive()) {
            call("close", Fields.NONE);
        }
    }

    final void awaitConnections(int count) {
        Fields request = Fields.NONE.with("count", count).within(Child.PATIENCE);
        int reached = call("await_connections", request).getFirst().integer("count");
        if (reached != count) {
            throw failure("has " + reached + " connections instead of " + count);
        }
    }

    final List<Fields> call(String command, Fields request) {
        return peer.call(command, request.with("entity", number));
    }

    final AssertionError failure(String problem) {
        return new AssertionError("The " + description + " " + problem + " in " + peer.process());
    }
}
