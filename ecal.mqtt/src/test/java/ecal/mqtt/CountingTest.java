package ecal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class CountingTest {
    @Test
    void gapsAndTheTailAreLostAndRepeatsAreNot() {
        Numbering numbering = new Numbering();
        numbering.start("a", 6);
        assertThat(LongStream.of(7, 8, 11).map(number -> numbering.message("a", number)))
                .containsExactly(0L, 0L, 2L);
        assertThat(LongStream.of(11, 9)).allMatch(number -> numbering.isRepeat("a", number));
        assertThat(numbering.count("a", 15)).isEqualTo(4);
        assertThat(numbering.count("a", 0)).isZero();
        assertThat(numbering.isRepeat("a", 13)).as("overtaken by the count").isFalse();
        assertThat(numbering.message("a", 13)).isEqualTo(-1);
        assertThat(numbering.message("a", 17)).isEqualTo(1);
    }

    @Test
    void aBookmarkCarriesTheNumbersOver() {
        Numbering first = new Numbering();
        first.start("a b", 7);
        first.start("c", 0);
        first.count("c", 3);
        Numbering second = new Numbering();

        second.resume(first.bookmark());

        assertThat(List.of(second.message("a b", 10), second.count("c", 4))).containsExactly(2L, 1L);
    }

    @Test
    void aRateIsKeptDespiteJitter() {
        RateLimit exact = new RateLimit(10, 0);
        assertThat(LongStream.range(0, 100).map(i -> i * 100_000_000 + (i % 2) * 20_000_000))
                .allMatch(exact::admits);
        RateLimit tenth = new RateLimit(10, 0);
        assertThat(LongStream.range(0, 1000)
                        .map(i -> i * 10_000_000)
                        .filter(tenth::admits)
                        .count())
                .isBetween(100L, 101L);
        RateLimit none = new RateLimit(Double.POSITIVE_INFINITY, 0);
        assertThat(LongStream.of(0, 0, 0)).allMatch(none::admits);
    }

    @Test
    void theFullestTopicGivesWayAndThatIsSaidOnce() {
        List<String> said = new ArrayList<>();
        Notes notes = new Notes(said::add);
        Buffer<Integer> buffer = new Buffer<>(10_000, size -> size, notes);
        Counts frames = new Counts();
        Buffer<Integer>.Lane status = buffer.new Lane(new Counts(), "status");
        Buffer<Integer>.Lane camera = buffer.new Lane(frames, "camera\033");
        status.add(1);
        IntStream.range(4000, 4010).forEach(camera::add);
        notes.deliver();

        assertThat(Arrays.asList(status.poll(), camera.poll(), camera.poll(), camera.poll()))
                .containsExactly(1, 4008, 4009, null);
        assertThat(frames.lost).hasValue(8);
        assertThat(said).containsExactly("camera?");
    }
}
