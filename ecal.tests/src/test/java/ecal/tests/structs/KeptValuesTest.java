package ecal.tests.structs;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.config.WaitStrategy;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.struct.EcalStruct;
import ecal.api.struct.MaxLength;
import ecal.api.struct.Structs;
import ecal.tests.harness.Nodes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What reads a message on demand throws once that has gone, and never shows another. */
class KeptValuesTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal sending = nodes.start("sending");
    private final Ecal receiving = nodes.start("receiving");
    private final String topic = nodes.sandbox().topic("kept");

    @EcalStruct(extensible = true)
    record Track(int id, Spot start, @MaxLength(4) Spot[] spots) {
        @EcalStruct
        record Spot(int x) {}
    }

    @ParameterizedTest
    @EnumSource(names = {"ADAPTIVE", "CALLER"})
    void aViewAndItsPartsThrowInLaterCallbacksAndAfterTheLast(WaitStrategy strategy) {
        Subscriber<TrackView> subscriber = receiving.subscriber(topic, TrackStruct.VIEW, o -> o.waitStrategy(strategy));
        Publisher<TrackView> forwarder = connected(sending.publisher(topic, TrackStruct.VIEW), 1);
        send(4);
        List<ThrowableAssert.ThrowingCallable> uses = new ArrayList<>();
        List<Integer> ids = new ArrayList<>();

        while (ids.size() < 4) {
            assertThat(subscriber.poll(WAIT, 3, sample -> {
                        assertGone(uses);
                        TrackView view = sample.value();
                        SpotView first = view.spots(0);
                        SpotView second = view.spots(1);
                        assertThat(List.of(first.x(), second.x())).containsExactly(view.id(), -view.id());
                        ids.add(view.id());
                        uses.addAll(List.of(
                                view::id,
                                view::hasId,
                                view::start,
                                view::spotsLength,
                                view::spotsSegment,
                                view::toRecord,
                                first::x,
                                () -> forwarder.send(view)));
                    }))
                    .isPositive();
        }

        assertThat(ids).containsExactly(0, 1, 2, 3);
        assertGone(uses);
    }

    @Test
    void aConsumerThatThrowsEndsItsViewToo() {
        Subscriber<TrackView> subscriber = receiving.subscriber(topic, TrackStruct.VIEW);
        send(1);
        List<TrackView> kept = new ArrayList<>();

        assertThatThrownBy(() -> subscriber.poll(WAIT, sample -> {
                    kept.add(sample.value());
                    throw new ArithmeticException();
                }))
                .isInstanceOf(ArithmeticException.class);

        assertGone(List.of(kept.getFirst()::id));
        assertThat(kept.getFirst()).hasToString("Track[not readable]");
    }

    @Test
    void theViewOfACopyLasts() {
        Subscriber<TrackView> subscriber = receiving.subscriber(topic, TrackStruct.VIEW);
        send(3);

        assertThat(List.of(next(subscriber), next(subscriber), next(subscriber)))
                .extracting(sample -> sample.value().spots(1).x())
                .containsExactly(0, -1, -2);
    }

    @Test
    void aReusedViewIsOneObjectThatThrowsBetweenCallbacks() {
        Subscriber<TrackView> subscriber = receiving.subscriber(topic, TrackStruct.REUSED_VIEW);
        send(2);
        List<TrackView> views = new ArrayList<>();
        List<Integer> ids = new ArrayList<>();

        for (int i = 0; i < 2; i++) {
            subscriber.poll(WAIT, sample -> {
                views.add(sample.value());
                ids.add(sample.value().id());
            });
        }

        assertThat(ids).containsExactly(0, 1);
        assertThat(views.getFirst()).isSameAs(views.getLast());
        assertGone(List.of(views.getFirst()::id));
    }

    @Test
    void soDoesAListOfADynamicValue() {
        Subscriber<Map<String, Object>> subscriber = receiving.subscriber(topic, Structs.dynamic());
        send(1);
        List<List<?>> kept = new ArrayList<>();

        subscriber.poll(WAIT, sample -> kept.add((List<?>) sample.value().get("spots")));

        assertGone(List.of(() -> kept.getFirst().get(0)));
    }

    private void send(int count) {
        Publisher<Track> publisher = connected(sending.publisher(topic, TrackStruct.CODEC), 1);
        for (int id = 0; id < count; id++) {
            publisher.send(
                    new Track(id, new Track.Spot(0), new Track.Spot[] {new Track.Spot(id), new Track.Spot(-id)}));
        }
    }

    private static void assertGone(List<ThrowableAssert.ThrowingCallable> uses) {
        uses.forEach(use ->
                assertThatIllegalStateException().isThrownBy(use).withMessageContaining("a message that has gone"));
    }
}
