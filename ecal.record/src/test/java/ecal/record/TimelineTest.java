package ecal.record;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.record.model.Timeline;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TimelineTest {
    @Test
    void aLeapCountsOnceAndOnlyWhereNobodyRecorded() {
        List<Timeline.Step> steps = List.of(
                new Timeline.Step(1000, 900, 900), new Timeline.Step(1010, 890, 890), new Timeline.Step(2000, -50, 0));

        Timeline timeline = Timeline.of(steps, List.of(new Timeline.Span(950, 3000)));

        assertThat(Stream.of(100L, 120L, 500L, 950L, 2500L).map(timeline::steady))
                .containsExactly(100L, 120L, 120L, 120L, 1670L);
        assertThat(Stream.of(100L, 120L, 1670L).map(timeline::receiveTime)).containsExactly(100L, 950L, 2500L);
    }
}
