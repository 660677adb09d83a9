package ecal.tools.topic;

import ecal.api.core.EntityId;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.tools.cli.Count;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Figures;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Measures the latest messages of a topic, and reports each second in which some arrived. */
abstract class TopicRate extends TopicFollower {
    private static final long MAX_WINDOW = 1_000_000;
    private static final long OPENING_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** Less may be a single burst, which tells no rate. */
    private static final long SHORTEST_SPAN_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(1);

    @Option(
            names = "--window",
            paramLabel = "N",
            converter = Count.class,
            description = "Measure over the last N messages (default: ${DEFAULT-VALUE}).")
    long window = 1000;

    private final Map<EntityId, Opening> openings = new HashMap<>();
    private final Deque<Arrival> arrivals = new ArrayDeque<>();
    private long reportedAt = System.nanoTime();

    record Arrival(long nanos, long size, long delayMicros) {}

    /** A publisher's first message. It and those close behind may have waited for this command, and so come in a burst. */
    private record Opening(Arrival first, long clock) {
        boolean includes(Sample<?> sample, long now, long subscribedMicros) {
            return now - first.nanos() < OPENING_NANOS
                    || (sample.clock() - clock < sample.history() && sample.timeMicros() < subscribedMicros);
        }
    }

    abstract void report(List<Arrival> latest, long drops);

    @Override
    void prepare(Session session, Subscriber<MemorySegment> subscriber) {
        if (window < 2 || window > MAX_WINDOW) {
            throw new Failure(Failure.USAGE, "--window takes 2 to " + MAX_WINDOW + " messages");
        }
        long subscribed = session.ecal().time().micros();
        subscriber.onMessage(sample -> {
            Arrival arrival = new Arrival(
                    System.nanoTime(),
                    sample.payload().byteSize(),
                    session.ecal().time().micros() - sample.timeMicros());
            Opening opening = openings.computeIfAbsent(sample.publisher(), _ -> new Opening(arrival, sample.clock()));
            if (opening.includes(sample, arrival.nanos(), subscribed)) {
                return;
            }
            synchronized (arrivals) {
                // A slow topic's first message was no burst.
                if (arrivals.isEmpty() && sample.clock() == opening.clock() + 1 && sample.history() == 0) {
                    arrivals.addLast(opening.first());
                }
                arrivals.addLast(arrival);
                if (arrivals.size() > window) {
                    arrivals.removeFirst();
                }
            }
        });
    }

    @Override
    boolean step(Session session, Subscriber<MemorySegment> subscriber) {
        session.pause(Duration.ofMillis(50));
        List<Arrival> latest;
        synchronized (arrivals) {
            if (System.nanoTime() - reportedAt < REPORT_NANOS
                    || arrivals.size() < 2
                    || (arrivals.size() < window
                            && arrivals.getLast().nanos() - arrivals.getFirst().nanos() < SHORTEST_SPAN_NANOS)
                    || arrivals.getLast().nanos() - reportedAt < 0) {
                return false;
            }
            latest = List.copyOf(arrivals);
            reportedAt = System.nanoTime();
        }
        report(latest, subscriber.dropCount());
        return true;
    }

    /** What {@code hz} and {@code bw} share, which is also their JSON. */
    abstract static class Flow extends TopicRate {
        /** Gaps are in seconds. */
        abstract String line(double hz, DoubleSummaryStatistics gaps, LongSummaryStatistics sizes);

        /** Where pauses take most of the time, it counts from the start of one burst to that of the last. */
        private static double rate(List<Arrival> latest, DoubleSummaryStatistics gaps) {
            double paused = 0;
            int lastStart = 0;
            for (int i = 1; i < latest.size(); i++) {
                double gap = (latest.get(i).nanos() - latest.get(i - 1).nanos()) / 1e9;
                if (gap > gaps.getMax() / 2) {
                    paused += gap;
                    lastStart = i;
                }
            }
            return paused > gaps.getSum() / 2
                    ? lastStart
                            * 1e9
                            / (latest.get(lastStart).nanos() - latest.getFirst().nanos())
                    : 1 / gaps.getAverage();
        }

        @Override
        final void report(List<Arrival> latest, long drops) {
            DoubleSummaryStatistics gaps = IntStream.range(1, latest.size())
                    .mapToDouble(i -> (latest.get(i).nanos() - latest.get(i - 1).nanos()) / 1e9)
                    .summaryStatistics();
            LongSummaryStatistics sizes =
                    latest.stream().mapToLong(Arrival::size).summaryStatistics();
            double hz = rate(latest, gaps);
            if (json) {
                Terminal.printJson(Json.object(
                        "topic",
                        topic,
                        "window",
                        latest.size(),
                        "hz",
                        hz,
                        "min_gap_s",
                        gaps.getMin(),
                        "max_gap_s",
                        gaps.getMax(),
                        "bytes_per_s",
                        hz * sizes.getAverage(),
                        "mean_size",
                        sizes.getAverage(),
                        "min_size",
                        sizes.getMin(),
                        "max_size",
                        sizes.getMax(),
                        "drops",
                        drops));
            } else {
                Terminal.print(line(hz, gaps, sizes) + ", over " + latest.size() + " messages");
            }
        }
    }

    @Command(
            name = "delay",
            description =
                    "Measure the time from sending to arrival at this command; 'topic info' shows that of other subscribers. Between hosts it includes the offset of their clocks.",
            footer = "  ecal topic delay person -n 3")
    static final class Delay extends TopicRate {
        private final Set<EntityId> named = new HashSet<>();

        /** This command keeps up where another subscriber may not. */
        @Override
        boolean step(Session session, Subscriber<MemorySegment> subscriber) {
            boolean reported = super.step(session, subscriber);
            for (TopicInfo other : reported ? session.named(topic, Snapshot::subscribers) : List.<TopicInfo>of()) {
                other.stats()
                        .filter(stats -> stats.isLagging() && named.add(other.id()))
                        .ifPresent(stats -> Terminal.note("subscriber " + Figures.who(other) + " has a backlog of "
                                + Figures.backlog(stats) + "; see 'ecal topic info'"));
            }
            return reported;
        }

        @Override
        void report(List<Arrival> latest, long drops) {
            double[] delays = latest.stream()
                    .mapToDouble(arrival -> arrival.delayMicros() / 1e6)
                    .sorted()
                    .toArray();
            double mean = Arrays.stream(delays).average().orElseThrow();
            double median = (delays[(delays.length - 1) / 2] + delays[delays.length / 2]) / 2;
            double max = delays[delays.length - 1];
            if (json) {
                Terminal.printJson(Json.object(
                        "topic",
                        topic,
                        "window",
                        delays.length,
                        "median_s",
                        median,
                        "mean_s",
                        mean,
                        "min_s",
                        delays[0],
                        "max_s",
                        max,
                        "drops",
                        drops));
            } else {
                Terminal.print(String.format(
                        Locale.ROOT,
                        "median %.3f ms, mean %.3f ms, from %.3f to %.3f ms, over %d messages, to this command",
                        median * 1e3,
                        mean * 1e3,
                        delays[0] * 1e3,
                        max * 1e3,
                        delays.length));
            }
        }
    }

    @Command(
            name = "hz",
            description = "Measure how often a topic's messages arrive.",
            footer = "  ecal topic hz person -n 3")
    static final class Hz extends Flow {
        @Override
        String line(double hz, DoubleSummaryStatistics gaps, LongSummaryStatistics sizes) {
            return String.format(
                    Locale.ROOT, "%.2f Hz, gaps of %.3f to %.3f ms", hz, gaps.getMin() * 1e3, gaps.getMax() * 1e3);
        }
    }

    @Command(
            name = "bw",
            description = "Measure a topic's payload bytes per second.",
            footer = "  ecal topic bw blob --window 100")
    static final class Bw extends Flow {
        @Override
        String line(double hz, DoubleSummaryStatistics gaps, LongSummaryStatistics sizes) {
            double rate = hz * sizes.getAverage();
            int unit = Math.clamp((long) (Math.log10(rate) / 3), 0, 3);
            return String.format(
                    Locale.ROOT,
                    "%.2f %s/s, sizes of %d to %d bytes",
                    rate / Math.pow(1000, unit),
                    List.of("B", "kB", "MB", "GB").get(unit),
                    sizes.getMin(),
                    sizes.getMax());
        }
    }
}
