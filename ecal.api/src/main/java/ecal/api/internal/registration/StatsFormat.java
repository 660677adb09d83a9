package ecal.api.internal.registration;

import ecal.api.core.Stats;
import ecal.api.core.Stats.Percentiles;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * An endpoint's figures, inside the {@link ExtensionFormat}. Times are in nanoseconds.
 *
 * <pre>
 * 1 messages   2 bytes   3 repeated result { 1 name, 2 count }   4 drops   5 backlog   6 its age
 * 7 latency, 8 callback time { 1 median, 2 p90, 3 p99, 4 max }
 * </pre>
 */
final class StatsFormat {
    private static final int MOST_RESULTS = 16;
    private static final int LONGEST_NAME = 32;

    private StatsFormat() {}

    static WireWriter encode(Stats stats) {
        WireWriter out = new WireWriter()
                .number(1, stats.messages())
                .number(2, stats.bytes())
                .number(4, stats.drops())
                .number(5, stats.backlog())
                .number(6, stats.backlogAge().toNanos());
        stats.results()
                .forEach((name, count) ->
                        out.message(3, new WireWriter().string(1, name).number(2, count)));
        stats.latency().ifPresent(times -> out.message(7, encode(times)));
        stats.callbackTime().ifPresent(times -> out.message(8, encode(times)));
        return out;
    }

    static Stats decode(WireReader in) throws MalformedException {
        long[] byField = new long[7];
        Map<String, Long> results = new HashMap<>();
        Percentiles latency = null;
        Percentiles callbackTime = null;
        while (in.next()) {
            switch (in.field()) {
                case 1, 2, 4, 5, 6 -> byField[in.field()] = Math.max(0, in.asLong());
                case 3 -> decodeResultInto(results, in.asMessage());
                case 7 -> latency = decodePercentiles(in.asMessage());
                case 8 -> callbackTime = decodePercentiles(in.asMessage());
                default -> {}
            }
        }
        return new Stats(
                byField[1],
                byField[2],
                results,
                byField[4],
                byField[5],
                Duration.ofNanos(byField[6]),
                Optional.ofNullable(latency),
                Optional.ofNullable(callbackTime));
    }

    private static WireWriter encode(Percentiles times) {
        return new WireWriter()
                .number(1, times.median().toNanos())
                .number(2, times.p90().toNanos())
                .number(3, times.p99().toNanos())
                .number(4, times.max().toNanos());
    }

    private static Percentiles decodePercentiles(WireReader in) throws MalformedException {
        Duration[] byField = new Duration[5];
        Arrays.fill(byField, Duration.ZERO);
        while (in.next()) {
            if (in.field() < byField.length) {
                byField[in.field()] = Duration.ofNanos(in.asLong());
            }
        }
        return new Percentiles(byField[1], byField[2], byField[3], byField[4]);
    }

    private static void decodeResultInto(Map<String, Long> results, WireReader in) throws MalformedException {
        if (results.size() >= MOST_RESULTS) {
            throw new MalformedException("it lists more than " + MOST_RESULTS + " kinds of result");
        }
        String name = "";
        long count = 0;
        while (in.next()) {
            switch (in.field()) {
                case 1 -> name = in.asString(LONGEST_NAME);
                case 2 -> count = Math.max(0, in.asLong());
                default -> {}
            }
        }
        results.put(name, count);
    }
}
