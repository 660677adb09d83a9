package ecal.api.internal.subscribe;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.internal.topic.Backlog;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArrearsTest {
    private static final long SECOND = 1_000_000_000;

    private final Arrears arrears = new Arrears();

    /** A publisher is silent for a minute, and then sends 30 messages a second. */
    @BeforeEach
    void announce() {
        for (int second = 0; second <= 64; second++) {
            arrears.note(30L * Math.max(0, second - 60), second * SECOND);
        }
    }

    @ParameterizedTest
    @CsvSource({"3.5, 3.5", "4.1, 4", "1e9, 3", "-1e9, 3"})
    void aSendTimeCountsOnlyIfTheAnnouncedClocksAgree(double sentAgo, double age) {
        assertThat(arrears.behind(15, 0, sentAgo * SECOND, 64 * SECOND))
                .isEqualTo(new Backlog(105, (long) (age * SECOND)));
    }

    @Test
    void whatIsInTheQueueHasWaitedInTheLayerBefore() {
        assertThat(arrears.behind(100, 60, 0, 64 * SECOND)).isEqualTo(new Backlog(20, 2 * SECOND));
        assertThat(arrears.behind(120, 0, 0, 64 * SECOND)).isEqualTo(Backlog.NONE);
    }
}
