package ecal.tools.recording;

import ecal.record.Channel;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Names;
import ecal.tools.cli.Seconds;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that select a part of a recording. */
final class Cut {
    @Option(
            names = "--topic",
            paramLabel = "PATTERN",
            description = "Only this topic, or those that a glob matches. Repeatable.")
    List<String> topics = new ArrayList<>();

    @Option(
            names = "--exclude",
            paramLabel = "PATTERN",
            description = "Leave out this topic, or those that a glob matches. Repeatable.")
    List<String> excluded = new ArrayList<>();

    @Option(
            names = "--start",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "Start this long after the recording's first message.")
    Duration start = Duration.ZERO;

    @Option(
            names = "--end",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "End this long after the recording's first message.")
    @Nullable
    Duration end;

    /** A topic that the recording lacks, or a time beyond its end, is an error. */
    Selection of(Recording recording) {
        if (end != null && end.compareTo(start) < 0) {
            throw new Failure(Failure.USAGE, "--end is before --start");
        }
        if (from(recording).isAfter(recording.end())) {
            throw new Failure(
                    Failure.USAGE,
                    "--start is beyond the recording, which lasts " + RecordingTask.seconds(recording) + " s");
        }
        topics.forEach(pattern -> require(recording, pattern));
        return Selection.topics(topics.toArray(String[]::new))
                .except(excluded.toArray(String[]::new))
                .from(from(recording))
                .until(until(recording));
    }

    Instant from(Recording recording) {
        return recording.after(start);
    }

    Instant until(Recording recording) {
        return end == null ? recording.end() : Collections.min(List.of(recording.end(), recording.after(end)));
    }

    static void require(Recording recording, String pattern) {
        List<String> recorded =
                recording.channels().stream().map(Channel::topic).toList();
        if (recorded.stream().noneMatch(Selection.topics(pattern)::includes)) {
            throw new Failure(
                    Failure.NOT_FOUND,
                    recorded.isEmpty()
                            ? "the recording has no topics"
                            : Names.missing("recorded topic", pattern, recorded.stream()));
        }
    }
}
