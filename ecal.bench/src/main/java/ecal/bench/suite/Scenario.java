package ecal.bench.suite;

import ecal.bench.report.Target;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What is sent, by whom, and which figures it should reach. Built once, by {@link Scenarios}. */
final class Scenario {
    static final String ZERO_COPY = "publisher.layer.shm.zero_copy_mode";

    final String name;
    final String title;
    final Kind kind;
    final int size;
    final List<Contestant> contestants = new ArrayList<>();
    final List<String> arguments = new ArrayList<>();

    /** Whether the JVMs run as a user's would: with no tuning flag, and not pinned to a core. */
    boolean defaultJvm;

    /** Entries of ecal.yaml, by dotted key. */
    final Map<String, String> settings = new TreeMap<>();

    /** The targets for each number of cores, in the order of measuring. */
    final Map<Integer, List<Target>> placements = new LinkedHashMap<>();

    enum Kind {
        /** Round trips, back to back; half of each counts. */
        ECHO("echo", 1, 0, 0, 0),
        /** Service calls, back to back; the whole call counts. */
        CALL("call", 1, 0, 0, 0),
        /** One way, at 1 kHz. */
        PACED("paced", 1, 1000, 250, 0),
        /** One way, at 100 Hz. */
        SLOW("paced", 1, 10_000, 250, 0),
        /** One way, at 100 Hz, between processes that have just started, with nothing to warm them up. */
        COLD("paced", 1, 10_000, 0, 0),
        /** The very first message between such processes, sent as soon as they are connected. */
        COLD_FIRST("paced", 1, 0, 0, 0),
        /** One way, at 1 kHz, between such processes, whose heaps have yet to grow. */
        GROWING_HEAP("paced", 1, 1000, 0, 0),
        /** One way to four receivers, each of which keeps a message for 1 ms. */
        FAN_OUT("paced", 4, 10_000, 200, 1000),
        /** One way, as fast as the receiver takes them. */
        STREAM("stream", 1, 0, 0, 0),
        /** From making a publisher for a waiting subscriber to its first message. */
        FIRST_MESSAGE("paced", 1, 1000, 100, 0),
        /** Round trips, of which only the garbage counts. */
        ALLOCATION("echo", 1, 0, 0, 0);

        final String pattern;
        final int followers;
        final int paceMicros;

        /** Faster, to reach the JIT's thresholds in time, and still slow enough for the receiver to sleep. */
        final int warmUpPaceMicros;

        final int holdMicros;

        Kind(String pattern, int followers, int paceMicros, int warmUpPaceMicros, int holdMicros) {
            this.pattern = pattern;
            this.followers = followers;
            this.paceMicros = paceMicros;
            this.warmUpPaceMicros = warmUpPaceMicros;
            this.holdMicros = holdMicros;
        }

        /** The length of a round: long enough for a period of discovery where CPU time counts, and for enough messages. */
        int roundMillis(Effort effort) {
            return switch (this) {
                case PACED, SLOW, GROWING_HEAP -> 17 * effort.roundMillis();
                case COLD -> effort.launches() == 1 ? 4000 : 10_000;
                case ALLOCATION -> 6 * effort.roundMillis();
                case FAN_OUT -> 3 * effort.roundMillis();
                default -> effort.roundMillis();
            };
        }

        int rounds(Effort effort) {
            return switch (this) {
                case PACED, SLOW, FIRST_MESSAGE, ALLOCATION -> Math.ceilDiv(effort.rounds(), 3);
                default -> effort.rounds();
            };
        }

        int launches(Effort effort) {
            return switch (this) {
                case COLD, GROWING_HEAP -> 2 * effort.launches() - 1;
                case COLD_FIRST -> 4 * effort.launches() + 1;
                default -> effort.launches();
            };
        }

        /** Such a kind has one round for each launch, and no warm-up. */
        boolean needsFreshProcesses() {
            return this == COLD || this == COLD_FIRST || this == GROWING_HEAP;
        }

        boolean isPaced() {
            return paceMicros > 0;
        }
    }

    Scenario(String name, String title, Kind kind, int size, Contestant... contestants) {
        this.name = name;
        this.title = title;
        this.kind = kind;
        this.size = size;
        this.contestants.addAll(List.of(contestants));
    }

    Scenario with(String... more) {
        arguments.addAll(List.of(more));
        return this;
    }

    Scenario withDefaultJvm() {
        defaultJvm = true;
        return this;
    }

    Scenario set(String key, String value) {
        settings.put(key, value);
        return this;
    }

    Scenario on(int cores, Target... targets) {
        placements.put(cores, List.of(targets));
        return this;
    }

    Scenario onBoth(Target... targets) {
        return on(2, targets).on(1, targets);
    }

    boolean copiesMuch() {
        return size >= 1 << 20 && !settings.containsKey(ZERO_COPY);
    }
}
