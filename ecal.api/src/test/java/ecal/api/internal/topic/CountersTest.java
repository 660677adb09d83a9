package ecal.api.internal.topic;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CountersTest {
    private static final long MILLI = 1_000_000;

    @Test
    void aLateTidyingDoesNotTakeARunningTopicForStopped() {
        Counters counters = new Counters();
        counters.timed(1, 0);
        counters.timed(201, 1000 * MILLI);

        counters.tidy(2100 * MILLI, 420);
        assertThat(counters.milliHertz()).isEqualTo(200_000);

        counters.tidy(3100 * MILLI, 420);
        assertThat(counters.milliHertz()).isZero();
    }
}
