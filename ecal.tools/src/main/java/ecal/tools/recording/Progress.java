package ecal.tools.recording;

import ecal.record.Tally;
import ecal.tools.cli.Bytes;
import ecal.tools.cli.Terminal;
import java.util.Comparator;
import java.util.Map;
import java.util.function.ToLongFunction;

/** The line that shows a recorder's counts, rate and losses on a terminal. */
final class Progress {
    private static final long SECOND = 1_000_000_000;

    private final long started = System.nanoTime();
    private long measured = started;
    private long earlierMessages;
    private long earlierBytes;
    private String rate = "";

    static long sum(Map<String, Tally> tallies, ToLongFunction<Tally> count) {
        return tallies.values().stream().mapToLong(count).sum();
    }

    void show(Map<String, Tally> tallies) {
        long now = System.nanoTime();
        long messages = sum(tallies, Tally::messages);
        long bytes = sum(tallies, Tally::bytes);
        if (now - measured >= SECOND) {
            double seconds = (double) (now - measured) / SECOND;
            rate = Math.round((messages - earlierMessages) / seconds) + "/s, "
                    + Bytes.show((bytes - earlierBytes) / seconds) + "/s, ";
            measured = now;
            earlierMessages = messages;
            earlierBytes = bytes;
        }
        String worst = tallies.entrySet().stream()
                .filter(topic -> topic.getValue().lost() > 0)
                .max(Comparator.comparingLong(topic -> topic.getValue().lost()))
                .map(topic -> ", most on " + topic.getKey())
                .orElse("");
        Terminal.status((now - started) / SECOND + " s: " + tallies.size() + " topics, " + messages + " messages, "
                + rate + sum(tallies, Tally::lost) + " lost" + worst);
    }
}
