package ecal.tests.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.Overflow;
import ecal.api.dispatch.Dispatcher;
import ecal.api.dispatch.Synchronizer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.time.SimulatedClock;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SynchronizerTest {
    @AutoClose
    private final Ecal ecal = Ecal.initialize("test", Configuration.isolated().lockstep());

    private final SimulatedClock clock = ecal.time().newClock(Instant.EPOCH);
    private final Dispatcher dispatcher = ecal.dispatcher();
    private final List<Publisher<MemorySegment>> publishers = new ArrayList<>();
    private final List<Synchronizer.Input<MemorySegment>> inputs = new ArrayList<>();
    private final List<List<Long>> matches = new ArrayList<>();

    /** The values are views, which show a later message unless they were kept properly. */
    private void start(int topics, long toleranceMicros, int depth) {
        Synchronizer synchronizer = dispatcher.synchronizer(Duration.ofNanos(1000 * toleranceMicros));
        for (int i = 0; i < topics; i++) {
            publishers.add(ecal.publisher("t" + i, Codec.segment()));
            inputs.add(synchronizer.add(
                    ecal.subscriber("t" + i, Codec.segment(), options -> options.queue(depth, Overflow.AUTOMATIC)),
                    SynchronizerTest::stamp));
        }
        synchronizer.onMatch(() ->
                matches.add(inputs.stream().map(input -> stamp(input.sample())).toList()));
    }

    private static long stamp(Sample<MemorySegment> sample) {
        return sample.value().get(ValueLayout.JAVA_LONG, 0);
    }

    private void send(int topic, long stamp) {
        publishers.get(topic).send(MemorySegment.ofArray(new long[] {stamp}));
        clock.advanceTo(Instant.EPOCH);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        equal stamps               | 0 | a1 a2 a3 b2 b3 b4 a5                | [[2, 2], [3, 3]]       | 1 | 1
        the nearest of a quick one | 5 | b90 b94 b98 a100 b102 b106 a107 b110 | [[100, 98], [107, 106]] | 0 | 3
        a nearer one is awaited    | 5 | b88 b92 b96 a99 b100                | [[99, 100]]            | 0 | 3
        a late topic               | 2 | a10 a20 a30 b11 b25 b29             | [[10, 11], [30, 29]]   | 1 | 1
        the same rate waits not    | 3 | a10 b12 a20 b22 a30 b32             | [[10, 12], [20, 22], [30, 32]] | 0 | 0
        a loop starts over         | 0 | a8 a9 b8 a1 a2 b1 b2 | [[8, 8], [1, 1], [2, 2]] | 1 | 0
            a stray stamp | 0 | a1 a2 a0 a3 b1 b2 b3 | [[1, 1], [2, 2], [3, 3]] | 1 | 0
            one short gap is forgotten | 9 | a0 b3 a99 a100 b103 a200 b203 a300 b303 | [[0, 3], [100, 103], [200, 203], [300, 303]] | 1 | 0
        extreme stamps             | 9 | a-9223372036854775808 b9223372036854775807 | []              | 1 | 0
        """)
    void matches(String what, long tolerance, String arrivals, String expected, long unmatchedA, long unmatchedB) {
        start(2, tolerance, 100);
        for (String arrival : arrivals.split(" ")) {
            send(arrival.charAt(0) - 'a', Long.parseLong(arrival.substring(1)));
        }

        assertThat(matches).hasToString(expected);
        assertThat(inputs).extracting(Synchronizer.Input::unmatched).containsExactly(unmatchedA, unmatchedB);
        assertThatThrownBy(inputs.getFirst()::sample).hasMessageContaining("only during its callback");
    }

    @Test
    void aMatchWaitsOnlyBrieflyForANearerMessageThatNeverComes() {
        start(2, 5, 100);
        LongStream.of(88, 92, 96).forEach(stamp -> send(1, stamp));
        send(0, 99);
        assertThat(matches).isEmpty();
        clock.advanceTo(Instant.EPOCH.plusNanos(20_000));
        assertThat(matches).containsExactly(List.of(99L, 96L));
    }

    @Test
    void aTopicWithoutPartnersKeepsOnlyItsQueuesWorth() {
        start(2, 0, 10);
        LongStream.range(0, 100).forEach(stamp -> send(0, stamp));
        assertThat(inputs.getFirst().unmatched()).isEqualTo(90);
        send(1, 90);
        assertThat(matches).containsExactly(List.of(90L, 90L));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4})
    void everyMessageIsInOneMatchWithinTheToleranceOrIsCounted(int topics) {
        start(topics, 6, 50);
        Random random = new Random(topics);
        long[] stamps = new long[topics];
        for (int i = 0; i < 300 * topics; i++) {
            stamps[i % topics] += 1 + random.nextInt(12);
            send(i % topics, stamps[i % topics]);
        }
        dispatcher.close();

        assertThat(matches)
                .hasSizeGreaterThan(20)
                .allMatch(match -> Collections.max(match) - Collections.min(match) <= 6);
        for (int i = 0; i < topics; i++) {
            int topic = i;
            assertThat(matches.stream().map(match -> match.get(topic)))
                    .isSorted()
                    .doesNotHaveDuplicates();
            assertThat(inputs.get(i).unmatched() + matches.size()).isEqualTo(300);
        }
    }
}
