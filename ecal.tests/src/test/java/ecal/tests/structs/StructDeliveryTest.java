package ecal.tests.structs;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.TrackingWriter;
import ecal.api.config.LayerMode;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Nodes;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a memory file held before, its subscribers get the bytes of a full write. */
@Tag("shm")
class StructDeliveryTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal sending = nodes.start("sending");
    private final Ecal receiving = nodes.start("receiving");
    private final String topic = nodes.sandbox().topic("scan");
    private final Random random = new Random(1);
    private final ScanWriter writer = new ScanWriter().sensor("front");
    /** Gets the same changes. Asking the writer itself for its content would affect what it tracks. */
    private final byte[] expected = new byte[(int) ScanStruct.SIZE];

    private final ScanWriter reference =
            ScanWriter.wrap(MemorySegment.ofArray(expected)).sensor("front");

    @Test
    void eachOfThreeBuffersIsWrittenInFullOnlyOnce() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<Scan> publisher = connected(publisher(topic, 3), 1);
        FullWriteCounter counter = new FullWriteCounter(writer);

        for (int i = 0; i < 30; i++) {
            change();
            publisher.send(counter);
            assertCurrent(subscriber, Layer.SHM);
        }
        assertThat(counter.fullWrites).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void inProcessAndSharedMemorySubscribersGetTheSame(int buffers) {
        Subscriber<byte[]> near = sending.subscriber(topic, Codec.bytes(), o -> o.layer(Layer.SHM, false));
        Subscriber<byte[]> far = receiving.subscriber(topic, Codec.bytes());
        Publisher<Scan> publisher = connected(publisher(topic, buffers), 2);

        for (int i = 0; i < 30; i++) {
            change();
            publisher.send(writer);
            assertCurrent(near, Layer.IN_PROCESS);
            assertCurrent(far, Layer.SHM);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void lateSubscribersGetWhatChangedBeforeThem(int buffers) {
        Publisher<Scan> publisher = publisher(topic, buffers);
        for (int round = 0; round < 3; round++) {
            Nodes.until(() -> publisher.subscriberCount() == 0);
            change();
            publisher.send(writer);
            try (Subscriber<byte[]> late = receiving.subscriber(topic, Codec.bytes())) {
                connected(publisher, 1);
                for (int i = 0; i < 5; i++) {
                    change();
                    publisher.send(writer);
                    assertCurrent(late, Layer.SHM);
                }
            }
        }
    }

    @Test
    void oneWriterServesTwoPublishersAtDifferentRates() {
        String otherTopic = nodes.sandbox().topic("seldom");
        Subscriber<byte[]> ofAll = receiving.subscriber(topic, Codec.bytes());
        Subscriber<byte[]> ofSome = receiving.subscriber(otherTopic, Codec.bytes());
        Publisher<Scan> often = connected(publisher(topic, 1), 1);
        Publisher<Scan> seldom = connected(publisher(otherTopic, 2), 1);

        for (int i = 0; i < 60; i++) {
            change();
            often.send(writer);
            assertCurrent(ofAll, Layer.SHM);
            if (i % 4 == 0) {
                change();
                seldom.send(writer);
                assertCurrent(ofSome, Layer.SHM);
            }
        }
    }

    @Test
    void aWrappedLoanArrivesAndTheWriterRecoversFromIt() {
        Subscriber<ScanView> views = receiving.subscriber(topic, ScanStruct.VIEW);
        Publisher<Scan> publisher = connected(publisher(topic, 1), 1);
        publisher.send(writer);
        assertCurrent(views, Layer.SHM);
        byte[] sevens = new byte[ScanStruct.CELLS_LENGTH];
        Arrays.fill(sevens, (byte) 7);

        try (Loan loan = publisher.loan()) {
            ScanWriter inPlace = ScanWriter.wrap(loan.buffer()).clock(42).sensor("rear");
            inPlace.editPoints(99).x(2.5);
            inPlace.editCells(0, ScanStruct.CELLS_LENGTH).fill((byte) 7);
            assertThat(loan.publish()).isEqualTo(SendResult.SENT);
        }

        ScanView scan = next(views).value();
        assertThat(scan.clock()).isEqualTo(42);
        assertThat(scan.sensor()).isEqualTo("rear");
        assertThat(scan.points(99).x()).isEqualTo(2.5);
        assertThat(scan.cellsSegment().toArray(JAVA_BYTE)).isEqualTo(sevens);
        publisher.send(writer);
        assertCurrent(views, Layer.SHM);
    }

    private Publisher<Scan> publisher(String name, int buffers) {
        return sending.publisher(
                name,
                ScanStruct.CODEC,
                o -> o.zeroCopy(true).bufferCount(buffers).layer(Layer.RING, LayerMode.OFF));
    }

    private void change() {
        long seed = random.nextLong();
        change(writer, new Random(seed));
        change(reference, new Random(seed));
    }

    private static void change(ScanWriter scan, Random values) {
        scan.clock(values.nextLong()).cells(values.nextInt(ScanStruct.CELLS_LENGTH), (byte) values.nextInt(1, 256));
        switch (values.nextInt(4)) {
            case 0 -> scan.sensor("s".repeat(values.nextInt(ScanStruct.SENSOR_LENGTH)));
            case 1 -> scan.editOrigin().valid(values.nextBoolean()).x(values.nextDouble());
            case 2 -> scan.editPoints(values.nextInt(ScanStruct.POINTS_LENGTH)).x(values.nextDouble());
            default -> scan.editCells(values.nextInt(40_000), 300).fill((byte) values.nextInt());
        }
    }

    private void assertCurrent(Subscriber<?> subscriber, Layer layer) {
        Sample<?> sample = next(subscriber);
        assertThat(sample.layer()).isEqualTo(layer);
        assertThat(sample.payload().mismatch(MemorySegment.ofArray(expected)))
                .as("the first wrong byte of message %d", sample.clock())
                .isEqualTo(-1);
    }

    private static final class FullWriteCounter implements TrackingWriter {
        private final TrackingWriter writer;
        private int fullWrites;

        FullWriteCounter(TrackingWriter writer) {
            this.writer = writer;
        }

        @Override
        public long size() {
            return writer.size();
        }

        @Override
        public long revision() {
            return writer.revision();
        }

        @Override
        public boolean writeFull(MemorySegment buffer) {
            fullWrites++;
            return writer.writeFull(buffer);
        }

        @Override
        public boolean writeChangesSince(long revision, MemorySegment buffer) {
            return writer.writeChangesSince(revision, buffer);
        }
    }
}
