package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Overflow;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Pattern;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A name proves nothing: nodes carry on when their files are removed or cut. */
@Tag("shm")
class RemovedFilesTest extends OnOneLayer {
    @Test
    void aRingWithoutANameGoesOnGrowingAndOverwritesNothing() throws IOException {
        Subscriber<byte[]> slow = subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher =
                connected(publisher(o -> RELIABLE.apply(o).ringSlots(4).sendTimeout(Duration.ofMillis(50))), 1);
        Files.delete(fileOf(publisher, Layer.RING));

        send(publisher, 1, 4, 3_000_000);

        assertThat(publisher.send(Pattern.numbered(5, 3_000_000))).isEqualTo(SendResult.TIMED_OUT);
        expect(slow, 1, 4);
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "SHM"})
    void aNewSubscriberIsServedBesideTheOldOne(Layer layer) throws IOException {
        Subscriber<byte[]> old = subscriber(layer);
        Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1);
        send(publisher, 1, 1, 100);
        Files.delete(fileOf(publisher, layer));

        Subscriber<byte[]> newcomer = subscriber(layer);
        send(connected(publisher, 2), 2, 50, 5000);

        expect(old, 1, 50);
        assertThat(next(newcomer).layer()).isEqualTo(layer);
        expect(newcomer, 3, 50);
    }

    @Test
    void theHistoryMovesToTheNewRing() throws IOException {
        Publisher<byte[]> publisher = publisher(o -> o.history(4));
        subscriber(Layer.RING);
        send(connected(publisher, 1), 1, 3, 100);
        send(publisher, 4, 5, 50_000);
        send(publisher, 6, 6, 8);
        Files.delete(fileOf(publisher, Layer.RING));

        expect(subscriber(Layer.RING), 3, 6);
    }

    @ParameterizedTest
    @EnumSource(names = {"ADAPTIVE", "CALLER"})
    void aCutRingPromisesNothingAndIsReplaced(WaitStrategy strategy) throws IOException {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING, o -> o.waitStrategy(strategy));
        Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1);
        send(publisher, 1, 1, 100);
        expect(subscriber, 1, 1);

        Files.write(fileOf(publisher, Layer.RING), new byte[0]);
        until(() -> publisher.send(Pattern.numbered(2, 100)) == SendResult.SENT);

        Sample<byte[]> sample = next(subscriber);
        assertThat(sample.layer()).isEqualTo(Layer.RING);
        assertThat(subscriber.dropCount()).isEqualTo(sample.clock() - 2);
        assertThat(nodes.takeProblems())
                .isNotEmpty()
                .allMatch(problem -> problem.getMessage().contains("cut short"));
    }

    @ParameterizedTest
    @CsvSource({
        "CALLER, false, AUTOMATIC",
        "ADAPTIVE, true, AUTOMATIC",
        "ADAPTIVE, false, DROP_OLDEST",
        "ADAPTIVE, false, AUTOMATIC"
    })
    void aPollThatMeetsTheCutFirstNeitherThrowsNorShowsWrongBytes(
            WaitStrategy strategy, boolean latestOnly, Overflow overflow) throws IOException {
        Subscriber<byte[]> subscriber = subscriber(
                Layer.RING, o -> o.waitStrategy(strategy).latestOnly(latestOnly).queue(8, overflow));
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);
        publisher.send(Pattern.numbered(1, 100), SendOptions.defaults().acknowledgeTimeout(Duration.ofMillis(100)));

        Files.write(fileOf(publisher, Layer.RING), new byte[0]);
        List<byte[]> values = new ArrayList<>();
        until(() -> {
            subscriber.poll(Duration.ZERO, sample -> values.add(sample.value()));
            publisher.send(Pattern.numbered(2, 100));
            return !values.isEmpty() && Pattern.numberOf(values.getLast()) == 2;
        });

        assertThat(values)
                .allSatisfy(value -> assertThat(value).isIn(Pattern.numbered(1, 100), Pattern.numbered(2, 100)));
        assertThat(nodes.takeProblems())
                .isNotEmpty()
                .allMatch(problem -> problem.getMessage().contains("cut short"));
    }
}
