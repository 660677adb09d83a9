package ecal.api.pubsub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.codec.TrackingWriter;
import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WritingTest extends InProcessFixture {
    /** Writes a run of one letter, and notes how it was asked to. */
    private static class Letters implements PayloadWriter {
        final List<String> calls = new ArrayList<>();
        long size = 2;
        BooleanSupplier outcome = () -> true;

        @Override
        public long size() {
            return size;
        }

        @Override
        public boolean writeFull(MemorySegment buffer) {
            buffer.fill((byte) 'f');
            return note("full");
        }

        @Override
        public boolean writeModified(MemorySegment buffer) {
            buffer.set(ValueLayout.JAVA_BYTE, 0, (byte) 'm');
            return note("modified");
        }

        boolean note(String call) {
            calls.add(call);
            return outcome.getAsBoolean();
        }
    }

    private static final class Tracking extends Letters implements TrackingWriter {
        long revision;

        @Override
        public long revision() {
            return revision;
        }

        @Override
        public boolean writeChangesSince(long older, MemorySegment buffer) {
            return note("since " + older);
        }
    }

    private final Letters writer = new Letters();

    @ParameterizedTest
    @CsvSource({"true,mf", "false,ff"})
    void onlyZeroCopyWritesInPart(boolean zeroCopy, String second) {
        Subscriber<String> subscriber = subscriber();
        Publisher<String> publisher = publisher(o -> o.zeroCopy(zeroCopy));
        publisher.send(writer);
        publisher.send(writer);
        assertThat(drain(subscriber)).containsExactly("ff", second);
    }

    @Test
    void anythingInBetweenForcesAFullWrite() {
        subscriber();
        Publisher<String> publisher = publisher(o -> o.zeroCopy(true));
        List<Runnable> interruptions = List.of(
                () -> publisher.send("xy"),
                () -> publisher.send(new Letters()),
                () -> publisher.loan(2).close(),
                () -> writer.size = 1);
        publisher.send(writer);
        for (Runnable interruption : interruptions) {
            writer.calls.clear();
            interruption.run();
            publisher.send(writer);
            publisher.send(writer);
            assertThat(writer.calls).containsExactly("full", "modified");
        }
    }

    @Test
    void aFailingWriterPublishesNothingAndStartsOver() {
        Subscriber<String> subscriber = subscriber();
        Publisher<String> publisher = publisher(o -> o.zeroCopy(true));
        publisher.send(writer);
        writer.outcome = () -> false;
        assertThat(publisher.send(writer)).isEqualTo(SendResult.CANCELLED);
        writer.outcome = () -> true;
        publisher.send(writer);
        writer.outcome = () -> publisher.send("nested").wasSent();
        assertThatThrownBy(() -> publisher.send(writer))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("middle of another send");
        writer.outcome = () -> true;
        publisher.send(writer);
        assertThat(writer.calls).containsExactly("full", "modified", "full", "modified", "full");
        assertThat(drain(subscriber)).containsExactly("ff", "ff", "ff");
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void eachPublisherRemembersTheRevisionItHolds() {
        subscriber();
        Publisher<String> left = publisher(o -> o.zeroCopy(true));
        Publisher<String> right = publisher(o -> o.zeroCopy(true));
        Tracking tracking = new Tracking();
        for (Publisher<String> publisher : List.of(left, right, left, left, right)) {
            tracking.revision++;
            publisher.send(tracking);
        }
        assertThat(tracking.calls).containsExactly("full", "full", "since 1", "since 3", "since 2");
    }

    @Test
    void nobodyListeningMeansNoWrite() {
        assertThat(ecal.publisher("t", Codec.string()).send(writer)).isEqualTo(SendResult.NO_SUBSCRIBERS);
        assertThat(writer.calls).isEmpty();
    }

    @Test
    void onlyAPublishedLoanIsSeen() {
        Subscriber<String> subscriber = subscriber();
        Publisher<String> publisher = publisher();
        try (Loan abandoned = publisher.loan(3)) {
            abandoned.buffer().fill((byte) 'x');
        }
        try (Loan loan = publisher.loan(2)) {
            assertThat(loan.buffer().fill((byte) 'y').address() % 8).isZero();
            assertThat(blocked(loan::publish).join()).isEqualTo(SendResult.SENT);
            assertThatThrownBy(loan::buffer).isInstanceOf(IllegalStateException.class);
            assertThatThrownBy(loan::publish).isInstanceOf(IllegalStateException.class);
        }
        send(publisher, "z");
        assertThat(drain(subscriber)).containsExactly("yy", "z");
        assertThatThrownBy(publisher::loan).hasMessageContaining("no fixed size");
    }

    @Test
    void aLoanReachesTheFirstSubscriberThatConnectsDuringIt() {
        Publisher<String> publisher = ecal.publisher("t", Codec.string());
        assertThat(publisher.loan(1).publish()).isEqualTo(SendResult.NO_SUBSCRIBERS);
        assertThat(blocked(publisher.loan(1)::publish).join()).isEqualTo(SendResult.NO_SUBSCRIBERS);
        try (Loan loan = publisher.loan(2)) {
            loan.buffer().fill((byte) 'y');
            Subscriber<String> subscriber = subscriber();
            connected(publisher);
            assertThat(loan.publish()).isEqualTo(SendResult.SENT);
            assertThat(drain(subscriber)).containsExactly("yy");
        }
    }

    @Test
    void sizesAreCheckedAndThePublisherStaysUsable() {
        Subscriber<String> subscriber = subscriber();
        Publisher<String> publisher = publisher();
        String largest = "x".repeat((int) ecal.configuration().limits().messageBytes());
        assertThatThrownBy(() -> publisher.send(largest + "x"))
                .isInstanceOf(EcalException.class)
                .hasMessageContaining("java.limits.message_bytes");
        assertThatThrownBy(() -> publisher.loan(-1)).isInstanceOf(IllegalArgumentException.class);
        send(publisher, largest);
        assertThat(drain(subscriber)).containsExactly(largest);
    }
}
