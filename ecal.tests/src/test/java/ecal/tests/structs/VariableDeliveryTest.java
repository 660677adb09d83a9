package ecal.tests.structs;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.struct.StructFields;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Structs with variable fields on their way between nodes. */
@Tag("shm")
class VariableDeliveryTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal sending = nodes.start("sending");
    private final Ecal receiving = nodes.start("receiving");
    private final String topic = nodes.sandbox().topic("camera");

    @ParameterizedTest
    @EnumSource(Layer.class)
    void recordsWritersAndLoansOfChangingSizeArrive(Layer layer) {
        Subscriber<CameraView> subscriber = (layer == Layer.IN_PROCESS ? sending : receiving)
                .subscriber(
                        topic,
                        CameraStruct.VIEW,
                        NodeProgram.only(layer == Layer.RING ? List.of(layer, Layer.SHM) : List.of(layer)));
        Publisher<Camera> publisher = connected(sending.publisher(topic, CameraStruct.CODEC, o -> o.zeroCopy(true)), 1);
        CameraWriter tracking = new CameraWriter();
        CameraWriter inPlace = new CameraWriter();
        try (Loan loan = publisher.loan(CameraStruct.SIZE)) {
            loan.close();
            int seed = 0;
            for (int length : new int[] {3, 3, 0, 50_000, 50_000, 49_999, 7}) {
                Camera camera = Camera.withData(Pattern.of(length, seed++));
                publisher.send(camera);
                expect(subscriber, camera, layer);
                publisher.send(tracking.setAll(camera));
                expect(subscriber, camera, layer);
                loan.renew(CameraStruct.sizeFor(HeaderStruct.dataSizeFor("front"), length, 0, 0, 0));
                inPlace.rewrap(loan.buffer()).setAll(camera);
                assertThat(loan.publish()).isEqualTo(SendResult.SENT);
                expect(subscriber, camera, layer);
            }
        }
    }

    @Test
    void aLoanIsReadWhereItWasFilled() {
        Subscriber<CameraView> subscriber =
                receiving.subscriber(topic, CameraStruct.VIEW, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<Camera> publisher = connected(sending.publisher(topic, CameraStruct.CODEC), 1);
        MemorySegment filled;
        try (Loan loan = publisher.loan(CameraStruct.sizeFor(0, 307_200, 0, 0, 0))) {
            filled = CameraWriter.wrap(loan.buffer())
                    .dataLength(307_200)
                    .editData(0, 307_200)
                    .fill((byte) 1);
            loan.publish();
        }
        // No program may do this. It shows through the view only if no copy lies between the two.
        assertThat(subscriber.poll(Nodes.WAIT, sample -> {
                    filled.set(JAVA_BYTE, 1000, (byte) 2);
                    assertThat(sample.value().data(1000)).isEqualTo((byte) 2);
                    assertThat(sample.value().dataSegment()).matches(MemorySegment::isReadOnly);
                }))
                .isTrue();
    }

    @Test
    void aPublisherRefusesTheWriterOfAnotherStruct() {
        Publisher<Camera.Header> headers = sending.publisher(topic, HeaderStruct.CODEC);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> headers.send(new FindWriter()))
                .withMessageContainingAll(topic, "Header", "Find has the field 'score'");
        assertThat(headers.send(new CameraWriter().editHeader())).isEqualTo(SendResult.NO_SUBSCRIBERS);
        headers.setType(FindStruct.CODEC.type());
        assertThat(headers.send(new FindWriter())).isEqualTo(SendResult.NO_SUBSCRIBERS);
    }

    @Test
    void renewingALoanDropsWhatWasNotPublished() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes()), 1);
        try (Loan loan = publisher.loan(1)) {
            loan.renew(2).buffer().fill((byte) 2);
            loan.publish();
            assertThatIllegalArgumentException().isThrownBy(() -> loan.renew(-1));
            assertThatIllegalStateException().isThrownBy(loan::buffer);
            assertThatIllegalStateException()
                    .isThrownBy(() -> loan.renew(2).publish())
                    .withMessageContaining("call buffer() after each renew");
            loan.renew(3);
        }
        publisher.send(new byte[] {4});
        assertThat(next(subscriber).value()).containsExactly(2, 2);
        assertThat(next(subscriber).value()).containsExactly(4);

        Loan late = publisher.loan(1);
        publisher.close();
        assertThat(late.renew(0).publish()).isEqualTo(SendResult.CLOSED);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 | 1000 | claims the bytes 1000 to 1009, but the data lies from 48 to 72
            0 | 8 | claims the bytes 8 to 17
            0 | -8 | claims the bytes 4294967288 to
            0 | 57 | starts at 57, which is no multiple of 8
            4 | 17 | claims the bytes 56 to 73
            4 | -1 | claims 4294967295 elements, but holds at most 6220800
            """)
    void aMessageThatLiesIsReportedSkippedAndCounted(int word, int lie, String report) {
        List<Integer> lengths = new CopyOnWriteArrayList<>();
        Subscriber<CameraView> subscriber = receiving.subscriber(topic, CameraStruct.VIEW);
        subscriber.onMessage(sample -> lengths.add(sample.value().dataLength()));
        Publisher<Camera> publisher = connected(sending.publisher(topic, CameraStruct.CODEC), 1);
        try (Loan loan = publisher.loan(72)) {
            CameraWriter.wrap(loan.buffer()).setAll(Camera.withData(new byte[9]));
            loan.buffer().set(StructFields.INT, CameraStruct.DATA_OFFSET + word, lie);
            loan.publish();
        }
        publisher.send(Camera.withData(new byte[5]));

        assertThat(nodes.nextProblem()).hasMessageContainingAll(topic, "Camera.data " + report);
        Nodes.until(() -> !lengths.isEmpty());
        assertThat(lengths).containsExactly(5);
        assertThat(subscriber.dropCount()).isOne();
    }

    private static void expect(Subscriber<CameraView> subscriber, Camera camera, Layer layer) {
        Sample<CameraView> sample = next(subscriber);
        assertThat(sample.layer()).isEqualTo(layer);
        assertThat(sample.payload().byteSize()).isLessThan(camera.data().length + 64);
        assertThat(sample.value().header().toRecord()).isEqualTo(camera.header());
        assertThat(sample.value().dataSegment().toArray(JAVA_BYTE)).isEqualTo(camera.data());
    }
}
