package ecal.api.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.Stats;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    private static final long SECOND = 1_000_000_000;

    @Test
    void percentilesAreOfTheLastTenSeconds() {
        RecentTimes times = new RecentTimes();
        assertThat(times.percentiles(0)).isEmpty();
        for (int i = 1; i <= 100; i++) {
            times.add(5000, 0);
        }
        for (int i = 1; i <= 100; i++) {
            times.add(i, 5 * SECOND);
        }

        assertThat(times.percentiles(6 * SECOND).orElseThrow().p90()).hasNanos(5000);
        assertThat(times.percentiles(11 * SECOND))
                .hasValue(new Stats.Percentiles(
                        Duration.ofNanos(50), Duration.ofNanos(90), Duration.ofNanos(99), Duration.ofNanos(100)));
        assertThat(times.percentiles(16 * SECOND)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(longs = {30, 1000, 10_000_000})
    void aboutTwentyAreTimedInASecondWhateverTheirPlaceInAPattern(long hertz) {
        Sampler sampler = new Sampler();
        long[] byPlace = new long[4];
        for (long number = 0; number < 1000 * hertz; number = sampler.after(number, number * (SECOND / hertz))) {
            byPlace[(int) (number % byPlace.length)]++;
        }

        assertThat(Arrays.stream(byPlace).boxed())
                .allSatisfy(count -> assertThat(count).isBetween(4000L, 6500L));
    }
}
