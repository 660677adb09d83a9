package ecal.examples.demo;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FrameCheckerTest {
    private final MemorySegment buffer = Arena.ofAuto().allocate(Frame.SIZE, Long.BYTES);
    private final FrameWriter writer = new FrameWriter();
    private final FrameChecker checker = new FrameChecker(Mode.ZERO_COPY);

    @BeforeEach
    void deliverFirstFrame() {
        writer.advance(Frame.Purpose.FULL_CHECK);
        writer.writeFull(buffer);
        checker.check(buffer);
        assertThat(checker.report().wrong()).isZero();
    }

    @Test
    void partialWritesStayRightRoundTheFrame() {
        for (long i = 0; i <= Frame.REGIONS; i++) {
            update(i == Frame.REGIONS ? Frame.Purpose.FULL_CHECK : Frame.Purpose.TIMED);
            checker.check(buffer);
        }

        assertThat(checker.report().confirms(sent(2))).isTrue();
    }

    @Test
    void aWrongByteInTheChangedRegionIsFoundAtOnce() {
        update(Frame.Purpose.TIMED);
        damage(Frame.regionOffset(2) + Frame.REGION_SIZE - 1);
        checker.check(buffer);

        assertThat(checker.report().confirms(sent(1))).isFalse();
    }

    @Test
    void aWrongByteElsewhereIsFoundByTheFullCheck() {
        damage(Frame.SIZE - 1);
        update(Frame.Purpose.FULL_CHECK);
        checker.check(buffer);

        assertThat(checker.report().confirms(sent(2))).isFalse();
    }

    @Test
    void aMissingLastFrameIsFound() {
        update(Frame.Purpose.TIMED);

        assertThat(checker.report().confirms(sent(1))).isFalse();
    }

    private void update(Frame.Purpose purpose) {
        long held = writer.revision();
        writer.advance(purpose);
        writer.writeChangesSince(held, buffer);
    }

    private void damage(long offset) {
        buffer.set(JAVA_BYTE, offset, (byte) ~buffer.get(JAVA_BYTE, offset));
    }

    private Report sent(long fullChecks) {
        return new Report(Mode.ZERO_COPY, writer.revision(), fullChecks, 0, 0, 0);
    }
}
