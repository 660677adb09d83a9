package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.WaitStrategy;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.TypeMismatchException;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A message keeps the type that it was sent under, however far behind its subscriber is. */
class TypeChangeTest extends OnOneLayer {
    private static final int EACH = 40;

    @ParameterizedTest
    @EnumSource(Layer.class)
    void eachMessageHasItsOwnType(Layer layer) {
        List<String> seen = new CopyOnWriteArrayList<>();
        subscriber(layer).onMessage(sample -> seen.add(sample.type().name() + "=" + new String(sample.value())));
        Subscriber<byte[]> behind = subscriber(layer, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<String> publisher =
                connected(sending.publisher(topic, unit("a"), layer == Layer.UDP ? o -> o : RELIABLE), 2);
        List<String> sent = new ArrayList<>();

        for (String name : List.of("a", "b", "c", "a", "d", "b")) {
            publisher.setType(unit(name).type());
            for (int i = 0; i < 3; i++) {
                assertThat(publisher.send(name)).isEqualTo(SendResult.SENT);
                sent.add(name + "=" + name);
            }
        }
        publisher.close();

        until(() -> seen.size() == sent.size());
        assertThat(seen).isEqualTo(sent);
        assertThat(Stream.generate(() -> next(behind))
                        .limit(sent.size())
                        .map(sample -> sample.type().name() + "=" + new String(sample.value())))
                .containsExactlyElementsOf(sent);
    }

    @ParameterizedTest
    @EnumSource(names = "UDP", mode = EnumSource.Mode.EXCLUDE)
    void aSubscriberGetsAllOfItsTypeAndCountsTheOthers(Layer layer) {
        Subscriber<String> subscriber = (layer == Layer.IN_PROCESS ? sending : receiving)
                .subscriber(topic, unit("Metres"), o -> only(layer).apply(o).waitStrategy(WaitStrategy.CALLER));
        Publisher<String> publisher = connected(sending.publisher(topic, unit("Metres"), RELIABLE), 1);
        IntStream.range(0, EACH)
                .forEach(_ -> assertThat(publisher.send("Metres")).isEqualTo(SendResult.SENT));

        publisher.setType(unit("Feet").type());
        long promised = IntStream.range(0, EACH)
                .filter(_ -> publisher.send("Feet") == SendResult.SENT)
                .count();
        until(() -> publisher.subscriberCount() == 0);

        List<String> seen = new ArrayList<>();
        until(() -> {
            subscriber.poll(Duration.ZERO, 100, sample -> seen.add(sample.value()));
            return seen.size() >= EACH && subscriber.dropCount() >= promised;
        });
        assertThat(seen).hasSize(EACH).containsOnly("Metres");
        assertThat(nodes.takeProblems()).isNotEmpty().allMatch(TypeMismatchException.class::isInstance);
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "IN_PROCESS"})
    void theHistoryKeepsItsTypes(Layer layer) {
        Publisher<String> publisher = sending.publisher(topic, unit("a"), o -> o.history(2));
        publisher.send("a");
        publisher.setType(unit("b").type());
        publisher.send("b");
        publisher.setType(unit("c").type());

        Subscriber<byte[]> late = subscriber(layer);

        assertThat(List.of(next(late), next(late)))
                .extracting(sample -> sample.type().name(), Sample::layer)
                .containsExactly(Assertions.tuple("a", layer), Assertions.tuple("b", layer));
    }

    private static Codec<String> unit(String name) {
        return Codec.of(DataType.of(name, "text"), String::getBytes, String::new);
    }
}
