package ecal.tests.structs;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a writer with variable fields copies, keeps and refuses. */
class VariableWriterTest {
    private static final byte DIRTY = 0x5a;

    private final CameraWriter writer = new CameraWriter();

    @Test
    void aPartialWriteTouchesOnlyWhatChangedUntilALengthDoes() {
        writer.dataLength(300_000).findsLength(3).editFinds(2).label("car");
        MemorySegment message = full();

        writer.data(123_456, (byte) 1).editFinds(2).label("bus");
        assertThat(bytesTouched()).isEqualTo(1 + 3);

        long revision = writer.revision();
        writer.editFinds(0).label("tram");
        writer.editFinds(0).label("");
        writer.writeChangesSince(revision, message.fill(DIRTY));
        assertThat(message.mismatch(full())).isEqualTo(-1);
    }

    @Test
    void anArrayThatWasRewrittenForAWhileIsSoonTrackedExactlyAgain() {
        writer.dataLength(10_000);
        for (int round = 0; round < 4; round++) {
            for (int i = 0; i < 10_000; i++) {
                writer.data(i, (byte) round);
            }
            full();
        }
        writer.data(7, (byte) 9);
        assertThat(bytesTouched()).isEqualTo(10_000);
        writer.data(7, (byte) 8).data(9000, (byte) 8);
        assertThat(bytesTouched()).isEqualTo(2);
    }

    @Test
    void fillingAnArrayOnceLeavesItTrackedExactly() {
        writer.dataLength(10_000);
        for (int i = 0; i < 10_000; i++) {
            writer.data(i, (byte) 1);
        }
        full();
        writer.data(1, (byte) 2).data(5000, (byte) 2);
        assertThat(bytesTouched()).isEqualTo(2);
    }

    @Test
    void aNestedWriterThatIsKeptAcrossSendsIsStillTracked() {
        CameraPointWriter point = writer.pointsLength(1000).editPoints(999);
        full();
        point.y((short) 0x0101);
        assertThat(bytesTouched()).isEqualTo(2);
    }

    @Test
    void segmentsAndNestedWritersOutliveTheChangesOfOtherFields() {
        MemorySegment data = writer.dataLength(4).editData(0, 4);
        FindWriter find = writer.findsLength(1).editFinds(0);
        writer.pointsLength(50_000).editHeader().frame("a longer name");
        data.fill((byte) 3);
        find.label("late");

        Camera camera = CameraStruct.CODEC.decode(full());
        assertThat(camera.data()).containsExactly(3, 3, 3, 3);
        assertThat(camera.finds()[0].label()).isEqualTo("late");
    }

    @Test
    void segmentsOfASteadyLengthAreReusedAcrossManyBuffers() {
        writer.dataLength(300);
        List<MemorySegment> buffers = Stream.generate(this::full).limit(100).toList();
        Function<MemorySegment, CameraView> views = CameraStruct.VIEW.readerFor(CameraStruct.VIEW.type());
        List<MemorySegment> earlier = List.of();
        for (int round = 0; round < 4; round++) {
            earlier = buffers.stream()
                    .map(buffer -> views.apply(buffer).dataSegment())
                    .toList();
        }
        for (int i = 0; i < buffers.size(); i++) {
            assertThat(views.apply(buffers.get(i)).dataSegment()).isSameAs(earlier.get(i));
            assertThat(earlier.get(i).asOverlappingSlice(buffers.get(i))).isPresent();
        }
    }

    @Test
    void growingKeepsTheElementsAndZeroesTheNewOnes() {
        writer.data(new byte[] {1, 2, 3}).dataLength(1).dataLength(4);
        writer.findsLength(1).editFinds(0).score(1).label("old").mask(new byte[] {7});
        writer.findsLength(0).findsLength(2).editFinds(0).maskLength(1);

        assertThat(writer.toString())
                .contains(
                        "data=[1, 0, 0, 0]",
                        "finds=[Find[score=0.0, label=\"\", mask=[0]], Find[score=0.0, label=\"\", mask=[]]]");
    }

    @Test
    void aNestedWriterWhoseElementMayHaveMovedRefusesChanges() {
        FindWriter find = writer.findsLength(1).editFinds(0);
        CameraPointWriter point = writer.pointsLength(1).editPoints(0);
        HeaderWriter header = writer.editHeader();
        writer.finds(0, new Camera.Find(1, "a", new byte[0])).pointsLength(2);
        List<ThrowingCallable> uses = List.of(
                () -> find.score(2),
                () -> find.label("b"),
                () -> find.mask(0, DIRTY),
                find::size,
                () -> point.x(1),
                () -> {
                    writer.rewrap(dirty(1000));
                    header.stampNanos(1);
                });
        for (ThrowingCallable use : uses) {
            assertThatIllegalStateException().isThrownBy(use).withMessageContaining("has expired");
        }
    }

    @Test
    void aNestedStructCanBeSentAlone() {
        writer.dataLength(100).findsLength(2).editFinds(1).label("car").maskLength(9);
        MemorySegment whole = full();
        long revision = writer.revision();
        FindWriter find = writer.editFinds(1);
        MemorySegment alone = dirty(find.size());
        find.writeFull(alone);
        MemorySegment forwarded = dirty(find.size());
        FindStruct.VIEW.encode(CameraView.wrap(whole).finds(1)).writeFull(forwarded);

        assertThat(FindView.wrap(alone).label()).isEqualTo("car");
        assertThat(forwarded.mismatch(alone)).isEqualTo(-1);
        find.mask(8, (byte) 1);
        writer.writeChangesSince(revision, whole);
        assertThat(whole.mismatch(full())).isEqualTo(-1);
    }

    @Test
    void sizeForIsExactInWhateverOrderFieldsAreSet() {
        long size = CameraStruct.sizeFor(HeaderStruct.dataSizeFor("front"), 5, 3, 1, FindStruct.dataSizeFor("ü", 1));
        MemorySegment buffer = dirty(size);
        CameraWriter inPlace =
                CameraWriter.wrap(buffer).findsLength(1).pointsLength(3).dataLength(5);
        inPlace.editFinds(0).maskLength(1).label("ü");
        inPlace.editHeader().frame("front");

        assertThat(inPlace.size()).isEqualTo(size);
        assertThat(CameraView.wrap(buffer).finds(0).label()).isEqualTo("ü");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> inPlace.editHeader().frame("frontmost"))
                .withMessage(
                        "With Header.frame the message has %d bytes, but the buffer has %d; take its size from sizeFor",
                        size + 8, size);
        assertThatIllegalStateException()
                .isThrownBy(() -> inPlace.dataLength(9))
                .withMessageContaining("Camera.data cannot grow");
        assertThat(CameraView.wrap(buffer).header().frame()).isEqualTo("front");
    }

    @Test
    void errorsNameTheFieldAndChangeNothing() {
        writer.dataLength(2);
        long revision = writer.revision();
        Camera.Find tooLong = new Camera.Find(2, "x".repeat(17), new byte[0]);
        Map<String, ThrowingCallable> mistakes = Map.of(
                "Camera.data holds 0 to 6220800 elements, and not 6220801",
                () -> writer.data(new byte[6_220_801]),
                "Camera.data holds 0 to 6220800 elements, and not -1",
                () -> writer.dataLength(-1),
                "Camera.data has 2 elements, and none at index 2; dataLength(n) sets their number",
                () -> writer.data(2, DIRTY),
                "Camera.data has 2 elements, and not 2 from index 1",
                () -> writer.editData(1, 2),
                "Find.label holds up to 16 bytes",
                () -> writer.finds(new Camera.Find[] {new Camera.Find(1, "fits", new byte[1]), tooLong}),
                "Find.label holds up to 16",
                () -> writer.setAll(new Camera(
                        new Camera.Header(Instant.EPOCH, "a"), 1, new byte[1], new Camera.Point[0], new Camera.Find[] {
                            tooLong
                        })));
        Map<String, ThrowingCallable> more = Map.of(
                "Camera.finds cannot hold null",
                () -> writer.finds(null),
                "Header.frame holds up to 32 bytes of UTF-8, but the text has 33",
                () -> writer.editHeader().frame("€".repeat(11)),
                "Header.frame cannot hold a NUL",
                () -> writer.editHeader().frame("\0"),
                "Header.stamp cannot hold +1000000000-12-31",
                () -> writer.editHeader().stamp(Instant.MAX),
                "the struct Camera has at least 48 bytes, but the buffer has 40",
                () -> writer.rewrap(dirty(40)),
                "at most 2147483647 bytes",
                () -> CameraStruct.sizeFor(0, 0, 0, 1000, 1000 * FindStruct.dataSizeFor("", 6_220_800)));
        List.of(mistakes, more)
                .forEach(each -> each.forEach(
                        (message, mistake) -> assertThatThrownBy(mistake).hasMessageContaining(message)));
        assertThat(writer.revision()).isEqualTo(revision);
    }

    @ParameterizedTest
    @ValueSource(longs = {Long.MIN_VALUE, -1, 0, Long.MAX_VALUE})
    void everyNumberOfNanosecondsIsAnInstantThatCanBeWrittenBack(long nanos) {
        writer.editHeader().stampNanos(nanos);
        Instant stamp = CameraView.wrap(full()).header().stamp();
        writer.editHeader().stampNanos(1).stamp(stamp);
        assertThat(CameraView.wrap(full()).header().stampNanos()).isEqualTo(nanos);
    }

    private MemorySegment full() {
        MemorySegment buffer = dirty(writer.size());
        writer.writeFull(buffer);
        return buffer;
    }

    private long bytesTouched() {
        MemorySegment buffer = dirty(writer.size());
        writer.writeModified(buffer);
        return LongStream.range(0, buffer.byteSize())
                .filter(i -> buffer.get(JAVA_BYTE, i) != DIRTY)
                .count();
    }

    private static MemorySegment dirty(long size) {
        return Arena.ofAuto().allocate(size, Long.BYTES).fill(DIRTY);
    }
}
