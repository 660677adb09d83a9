package ecal.tests.structs;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.struct.EcalStruct;
import ecal.api.struct.MaxLength;
import ecal.api.struct.Structs;
import ecal.tests.harness.Nodes;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What a subscriber makes of the layout that reaches it through discovery. */
class StructMatchingTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal sending = nodes.start("sending");
    private final Ecal receiving = nodes.start("receiving");
    private final String topic = nodes.sandbox().topic("layout");

    @EcalStruct
    record Reading(int id, float level) {}

    @EcalStruct
    record Renamed(int id, float level) {}

    @EcalStruct
    record Rounded(int id, int level) {}

    @Test
    void anotherLayoutOfTheSameSizeIsRefusedAndAnotherNameIsNot() {
        Subscriber<Reading> subscriber = receiving.subscriber(topic, ReadingStruct.CODEC);
        Publisher<Rounded> other = sending.publisher(topic, RoundedStruct.CODEC);

        assertThat(List.of(nodes.nextProblem(), nodes.nextProblem()))
                .allSatisfy(problem -> assertThat(problem)
                        .isInstanceOf(TypeMismatchException.class)
                        .hasMessageContainingAll(
                                topic, "'level' (i32 at offset 4) instead of 'level' (f32 at offset 4)"));
        other.send(new Rounded(1, 2));

        connected(sending.publisher(topic, RenamedStruct.CODEC), 1).send(new Renamed(3, 4.5f));
        assertThat(next(subscriber).value()).isEqualTo(new Reading(3, 4.5f));
    }

    @EcalStruct(extensible = true)
    record Brief(@MaxLength(4) String text, @MaxLength(2) BriefLine[] lines) {}

    @EcalStruct
    record BriefLine(@MaxLength(1) int[] values) {}

    @EcalStruct(extensible = true)
    record Lengthy(
            @MaxLength(400) String text, @MaxLength(200) LengthyLine[] lines) {}

    @EcalStruct
    record LengthyLine(@MaxLength(100) int[] values) {}

    @Test
    void withAnotherMaximumOnlyAMessageThatDoesNotFitIsRefused() {
        Subscriber<Brief> brief = receiving.subscriber(topic, BriefStruct.CODEC);
        Publisher<Lengthy> publisher = connected(sending.publisher(topic, LengthyStruct.CODEC), 1);

        publisher.send(new Lengthy("too long", new LengthyLine[0]));
        publisher.send(new Lengthy("", new LengthyLine[] {new LengthyLine(new int[1]), new LengthyLine(new int[2])}));
        publisher.send(new Lengthy("fits", new LengthyLine[] {new LengthyLine(new int[] {7})}));

        Brief value = next(brief).value();
        assertThat(value.text()).isEqualTo("fits");
        assertThat(value.lines()[0].values()).containsExactly(7);
        assertThat(brief.dropCount()).isEqualTo(2);
        assertThat(nodes.takeProblems())
                .first()
                .asString()
                .contains("Lengthy.text has the length 8", "@MaxLength is 4");
        assertThat(Structs.refusal(LengthyStruct.CODEC.type(), BriefStruct.CODEC.type()))
                .isEmpty();
        assertThat(Structs.refusal(LengthyLineStruct.CODEC.type(), BriefLineStruct.CODEC.type()))
                .as("without extensible")
                .isPresent();
    }

    @Test
    void aPublisherThatNamesAnotherTypeIsRefusedEvenWithoutALayout() {
        Subscriber<Reading> subscriber = receiving.subscriber(topic, ReadingStruct.CODEC);
        Publisher<String> text = sending.publisher(topic, Codec.string());
        assertThat(List.of(nodes.nextProblem(), nodes.nextProblem()))
                .allSatisfy(problem -> assertThat(problem).hasMessageContaining("it announces 'utf-8:string'"));

        text.send("stop now");
        connected(sending.publisher(topic, ReadingStruct.CODEC, o -> o.shareDescriptor(false)), 1)
                .send(new Reading(3, 4));

        assertThat(next(subscriber).value()).isEqualTo(new Reading(3, 4));
        assertThat(Structs.refusal(ReadingStruct.CODEC.type(), DataType.of("Rounded", Structs.ENCODING)))
                .isPresent();
    }

    @Test
    void withoutALayoutEachMessageIsJudgedByItsSize() {
        List<Reading> received = new CopyOnWriteArrayList<>();
        receiving.subscriber(topic, ReadingStruct.CODEC).onMessage(sample -> received.add(sample.value()));
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes()), 1);

        publisher.send(new byte[9]);
        assertThat(nodes.nextProblem()).hasMessageContaining("it has 9 bytes, but the struct Reading has 8");
        publisher.send(new byte[] {7, 0, 0, 0, 0, 0, 0, 0});
        Nodes.until(() -> !received.isEmpty());
        assertThat(received).containsExactly(new Reading(7, 0));
    }

    @Test
    void aDynamicSubscriberDecodesEveryKindOfField() {
        Subscriber<Map<String, Object>> subscriber = receiving.subscriber(topic, Structs.dynamic());
        ScanWriter writer = new ScanWriter()
                .state(Scan.State.RUNNING)
                .clock(-1)
                .sensor("Tür")
                .cells(50_000, (byte) 200);
        writer.editOrigin().valid(true).x(1.5);
        writer.editPoints(99).x(-2);

        connected(sending.publisher(topic, ScanStruct.CODEC), 1).send(writer);

        Map<String, Object> scan = next(subscriber).value();
        assertThat(scan.keySet()).containsExactly("state", "clock", "sensor", "origin", "points", "cells");
        assertThat(scan)
                .containsEntry("state", "RUNNING")
                .containsEntry("clock", new BigInteger("18446744073709551615"))
                .containsEntry("sensor", "Tür")
                .containsEntry("origin", Map.of("valid", true, "x", 1.5));
        assertThat(scan.get("points")).asInstanceOf(LIST).hasSize(100).endsWith(Map.of("valid", false, "x", -2.0));
        assertThat(scan.get("cells")).asInstanceOf(LIST).hasSize(50_001).endsWith(0L, 200L);
    }
}
