package ecal.tests.structs;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.core.TypeMismatchException;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;
import ecal.api.struct.MaxLength;
import ecal.api.struct.Structs;
import ecal.api.struct.Unsigned;
import ecal.tests.harness.Nodes;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Versions of a struct between nodes. */
class EvolutionTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal sending = nodes.start("sending");
    private final Ecal receiving = nodes.start("receiving");
    private final String topic = nodes.sandbox().topic("status");

    enum OldGear {
        PARK,
        DRIVE
    }

    enum NewGear {
        PARK,
        DRIVE,
        REVERSE
    }

    @EcalStruct(extensible = true)
    record Old(OldGear gear, @MaxLength(100) byte[] data) {}

    @EcalStruct(extensible = true)
    record New(
            NewGear gear,
            @MaxLength(100) byte[] data,
            double speed,
            @MaxLength(9) String driver) {}

    @EcalStruct(extensible = true)
    record Signless(OldGear gear, @Unsigned @MaxLength(100) byte[] data) {}

    @EcalStruct
    record Closed(OldGear gear) {}

    @EcalStruct(extensible = true)
    record Dot(byte x) {}

    @EcalStruct(extensible = true)
    record FatDot(byte x, @Length(1000) byte[] more) {}

    @EcalStruct
    record Dots(@MaxLength(5000) Dot[] dots) {}

    @EcalStruct
    record FatDots(@MaxLength(5000) FatDot[] dots) {}

    @Test
    void oneSubscriberReadsOlderAndNewerPublishersInPlace() {
        Subscriber<NewView> subscriber = receiving.subscriber(topic, NewStruct.VIEW);
        connected(sending.publisher(topic, OldStruct.CODEC), 1)
                .send(new Old(OldGear.DRIVE, new byte[] {1, 2, 3, 4, 5, 6, 7, 8, 9}));
        Sample<NewView> older = next(subscriber);
        connected(sending.publisher(topic, NewStruct.CODEC), 1).send(new New(NewGear.REVERSE, new byte[0], 2.5, "me"));
        NewView same = next(subscriber).value();

        assertThat(older.value())
                .hasToString("New[gear=DRIVE, data=[1, 2, 3, 4, 5, 6, 7, 8, ... 1 more], speed=0.0, driver=\"\"]");
        assertThat(List.of(older.value().hasData(), older.value().hasSpeed(), same.hasSpeed()))
                .containsExactly(true, false, true);
        assertThat(older.value().dataSegment().asOverlappingSlice(older.payload()))
                .isPresent();
        assertThat(same.driver()).isEqualTo("me");
    }

    @Test
    void anUnknownConstantWithoutAFallbackIsReported() {
        List<OldGear> gears = new CopyOnWriteArrayList<>();
        receiving
                .subscriber(topic, OldStruct.CODEC)
                .onMessage(sample -> gears.add(sample.value().gear()));
        Publisher<New> publisher = connected(sending.publisher(topic, NewStruct.CODEC), 1);
        publisher.send(new New(NewGear.REVERSE, new byte[0], 1, ""));
        publisher.send(new New(NewGear.DRIVE, new byte[0], 1, ""));

        assertThat(nodes.nextProblem())
                .hasMessageContaining("Old.gear holds 2, for which its enum has no constant; add it, or mark");
        Nodes.until(() -> !gears.isEmpty());
        assertThat(gears).containsExactly(OldGear.DRIVE);
    }

    @Test
    void bothSidesHearOfAnyOtherDifferenceOnceAndConnectWhenItIsMended() {
        Subscriber<Old> subscriber = receiving.subscriber(topic, OldStruct.CODEC);
        Publisher<Signless> publisher = sending.publisher(topic, SignlessStruct.CODEC);
        String difference =
                "Signless has the field 'data' (u8[<=100] at offset 4) instead of 'data' (i8[<=100] at offset 4)";

        assertThat(List.of(nodes.nextProblem(), nodes.nextProblem()))
                .allSatisfy(problem -> assertThat(problem)
                        .isInstanceOf(TypeMismatchException.class)
                        .hasMessageContainingAll(topic, difference))
                .anyMatch(problem -> problem.getMessage().contains("is refused by subscriber " + subscriber.id()));
        assertThat(publisher.send(new Signless(OldGear.PARK, new byte[1]))).isEqualTo(SendResult.NO_SUBSCRIBERS);

        assertThat(publisher.dump()).contains("unreachable");

        publisher.setType(OldStruct.CODEC.type());
        connected(publisher, 1).send(new Signless(OldGear.DRIVE, new byte[1]));
        assertThat(next(subscriber).value().gear()).isEqualTo(OldGear.DRIVE);
    }

    @Test
    void theSubscribersOwnStructDecidesWhetherVersionsMayDiffer() {
        assertThat(Structs.refusal(OldStruct.CODEC.type(), ClosedStruct.CODEC.type()))
                .isEmpty();
        assertThat(Structs.refusal(ClosedStruct.CODEC.type(), OldStruct.CODEC.type()))
                .get()
                .asString()
                .contains("Old has the extra field 'data'");
    }

    @Test
    void aConversionStaysWithinTheLimitForMessages() {
        Ecal small = nodes.start("small", settings -> settings.set("java.limits.message_bytes", "100000"));
        List<Integer> lengths = new CopyOnWriteArrayList<>();
        small.subscriber(topic, FatDotsStruct.VIEW)
                .onMessage(sample -> lengths.add(sample.value().dotsLength()));
        Publisher<Dots> publisher = connected(sending.publisher(topic, DotsStruct.CODEC), 1);
        publisher.send(new DotsWriter().dotsLength(5000));
        publisher.send(new DotsWriter().dotsLength(50));

        assertThat(nodes.nextProblem())
                .hasMessageContaining("it has 5005008 bytes, but java.limits.message_bytes is 100000");
        Nodes.until(() -> !lengths.isEmpty());
        assertThat(lengths).containsExactly(50);
    }
}
