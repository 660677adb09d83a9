package ecal.examples.demo;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FrameCheckerTest {
    private final MemorySegment buffer = Arena.ofAuto().allocate(FrameStruct.SIZE, Long.BYTES);
    private final FrameView view = FrameView.wrap(buffer);
    private final FrameSource frames = new FrameSource();
    private final FrameChecker checker = new FrameChecker(Mode.ZERO_COPY);

    @BeforeEach
    void deliverFirstFrame() {
        frames.advance(Frame.Purpose.FULL_CHECK);
        frames.writer().writeFull(buffer);
        checker.check(view);
        assertThat(checker.report().wrong()).isZero();
    }

    @Test
    void aFrameHasEightMebibytes() {
        assertThat(frames.writer().size()).isEqualTo(8 << 20);
    }

    @Test
    void partialWritesStayRightRoundTheFrame() {
        for (long i = 0; i <= FramePattern.REGIONS; i++) {
            update(i == FramePattern.REGIONS ? Frame.Purpose.FULL_CHECK : Frame.Purpose.TIMED);
            checker.check(view);
        }

        assertThat(checker.report().confirms(sent(2))).isTrue();
    }

    @Test
    void aWrongByteInTheChangedRegionIsFoundAtOnce() {
        update(Frame.Purpose.TIMED);
        damage(FrameStruct.WORDS_OFFSET + (long) FramePattern.regionStart(3) * Long.BYTES - 1);
        checker.check(view);

        assertThat(checker.report().confirms(sent(1))).isFalse();
    }

    @Test
    void aWrongByteElsewhereIsFoundByTheFullCheck() {
        damage(FrameStruct.SIZE - 1);
        update(Frame.Purpose.FULL_CHECK);
        checker.check(view);

        assertThat(checker.report().confirms(sent(2))).isFalse();
    }

    @Test
    void aMissingLastFrameIsFound() {
        update(Frame.Purpose.TIMED);

        assertThat(checker.report().confirms(sent(1))).isFalse();
    }

    private void update(Frame.Purpose purpose) {
        frames.advance(purpose);
        frames.writer().writeModified(buffer);
    }

    private void damage(long offset) {
        buffer.set(JAVA_BYTE, offset, (byte) ~buffer.get(JAVA_BYTE, offset));
    }

    private Report sent(long fullChecks) {
        return new Report(Mode.ZERO_COPY, frames.count(), fullChecks, 0, 0, 0);
    }
}
