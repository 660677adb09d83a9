package ecal.tools.foxglove;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BudgetTest {
    private static final long SHARE = 1000;
    private static final long PART = Budget.MAX_VIEWERS * SHARE;

    private long now;
    private final Budget budget = new Budget(PART, () -> now);

    @Test
    void stalledViewersStayWithinTheBudgetAndLeaveEachItsShare() {
        List<Stalled> stalled = Stream.generate(Stalled::new).limit(15).toList();
        stalled.forEach(viewer -> viewer.fill(3 * SHARE));
        stalled.forEach(viewer -> viewer.fill(100));

        assertThat(stalled.stream().mapToLong(Stalled::bytes).sum()).isBetween(PART, 2 * PART);
        assertThat(budget.admits(new Stalled(), SHARE)).isTrue();
        assertThat(stalled).noneMatch(Stalled::isClosed);
    }

    @Test
    void aLoanIsTakenBackOnlyFromTheViewerThatHasBeenBehindLongest() {
        Stalled first = new Stalled();
        Stalled second = new Stalled();
        Stalled lively = new Stalled();
        first.fill(8 * SHARE);
        pass(1);
        second.fill(8 * SHARE);
        assertThat(budget.admits(lively, 8 * SHARE)).isFalse();

        pass(5);
        assertThat(first.isClosed()).isFalse();
        assertThat(budget.admits(lively, 8 * SHARE)).isTrue();
        assertThat(List.of(first, second, lively)).map(Stalled::isClosed).containsExactly(true, false, false);
    }

    @Test
    void aMessageLargerThanAllLoansGoesAloneAndSmallOnesFollowIt() {
        Stalled viewer = new Stalled();
        viewer.fill(PART + 2 * SHARE);

        assertThat(viewer.bytes()).isEqualTo(PART + 2 * SHARE);
        assertThat(budget.admits(viewer, SHARE / 10)).isTrue();
        assertThat(budget.admits(new Stalled(), 2 * SHARE)).isFalse();
    }

    @Test
    void announcementsDoNotPileUpForEver() {
        Stalled viewer = new Stalled();
        viewer.bytes = 3 * PART;
        pass(1);
        assertThat(viewer.isClosed()).isFalse();
        pass(2);
        assertThat(viewer.isClosed()).isTrue();
    }

    @Test
    void latchedMessagesThatDoNotFitAreLeftToTheCallerAndClosingGivesMemoryBack() {
        Parcel parcel = new Parcel.Message(MemorySegment.ofArray(new byte[(int) PART / 2]));
        try (Latch latch = new Latch("map", budget, () -> _ -> true)) {
            assertThat(latch.keep("one", 1, parcel)).isTrue();
            assertThat(latch.keep("one", 1, parcel)).isTrue();
            assertThat(latch.keep("other", 1, parcel)).isFalse();
        }
        assertThat(budget.latch(PART)).isTrue();
    }

    private void pass(int seconds) {
        now += Duration.ofSeconds(seconds).toNanos();
        budget.tick();
    }

    private final class Stalled implements Budget.Backlog {
        long bytes;
        private long first;
        private boolean closed;

        Stalled() {
            budget.join(this);
        }

        void fill(long size) {
            while (budget.admits(this, size)) {
                first = bytes == 0 ? size : first;
                bytes += size;
            }
        }

        @Override
        public long bytes() {
            return bytes;
        }

        @Override
        public long firstBytes() {
            return first;
        }

        @Override
        public boolean isClosed() {
            return closed;
        }

        @Override
        public void abandon() {
            closed = true;
        }
    }
}
