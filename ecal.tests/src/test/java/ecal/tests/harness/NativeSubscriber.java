package ecal.tests.harness;

import java.time.Duration;
import java.util.Optional;

/** A subscriber in a {@link NativePeer}. It keeps a report of every message until the test takes it. */
public final class NativeSubscriber extends NativeEntity {
    /** The tally of a burst. In order means that the numbers only rose; first and last are -1 before any message. */
    public record Burst(long count, long first, long last, boolean inOrder) {}

    NativeSubscriber(NativePeer peer, String topic, NativeOptions options) {
        super(peer, "subscriber", topic, options);
    }

    /** Waits until there are exactly this many publishers. */
    public void awaitPublishers(int count) {
        awaitConnections(count);
    }

    /** Waits for the next message. */
    public NativeMessage next() {
        return poll(Child.PATIENCE).orElseThrow(() -> failure("received no message"));
    }

    public Optional<NativeMessage> poll(Duration timeout) {
        return call("next_message", Fields.NONE.within(timeout)).stream()
                .findFirst()
                .map(NativeMessage::new);
    }

    /** The tally when the message with this number has arrived or the wait has run out, for the test to judge. */
    public Burst awaitBurst(long lastNumber) {
        Fields request = Fields.NONE.with("last", lastNumber).within(Child.PATIENCE);
        Fields tally = call("await_burst", request).getFirst();
        return new Burst(tally.number("count"), tally.number("first"), tally.number("last"), tally.flag("in_order"));
    }
}
