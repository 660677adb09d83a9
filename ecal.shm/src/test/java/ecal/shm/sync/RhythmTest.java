package ecal.shm.sync;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RhythmTest {
    private static final long MILLI = 1_000_000;
    private final Rhythm rhythm = new Rhythm();
    private long now = 5000 * MILLI;

    @Test
    void theAlarmIsJustBeforeTheNextBeat() {
        beat(20, 10 * MILLI);
        assertThat(rhythm.isExpecting()).isTrue();
        assertThat(now + 10 * MILLI - rhythm.alarm()).isBetween(1L, 120_000L);
    }

    @Test
    void oneLateMessageDoesNotShiftTheBeat() {
        beat(20, MILLI);
        beat(1, MILLI + 400_000);
        assertThat(now + 600_000 - rhythm.alarm()).isBetween(1L, 70_000L);
    }

    @Test
    void aNewPeriodIsLearnt() {
        beat(20, MILLI);
        beat(15, 20 * MILLI);
        assertThat(now + 20 * MILLI - rhythm.alarm()).isBetween(1L, 120_000L);
    }

    @Test
    void nothingIsExpectedOfErraticOrVerySlowMessages() {
        for (int i = 1; i <= 20; i++) {
            beat(1, i * MILLI);
        }
        assertThat(rhythm.isExpecting()).isFalse();
        beat(20, 5000 * MILLI);
        assertThat(rhythm.isExpecting()).isFalse();
    }

    @Test
    void aMessageThatStaysAwayIsSpunForOnce() {
        beat(20, MILLI);
        assertThat(rhythm.spin(() -> false)).isFalse();
        assertThat(rhythm.isExpecting()).isFalse();
    }

    private void beat(int count, long period) {
        for (int i = 0; i < count; i++) {
            now += period;
            rhythm.arrived(now, true);
        }
    }
}
