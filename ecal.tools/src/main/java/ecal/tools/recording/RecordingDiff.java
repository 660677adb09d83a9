package ecal.tools.recording;

import static ecal.tools.recording.TopicDiff.A;
import static ecal.tools.recording.TopicDiff.B;

import ecal.api.core.EcalException;
import ecal.record.Channel;
import ecal.record.Message;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Names;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Difference;
import ecal.tools.payload.Json;
import ecal.tools.payload.PayloadComparison;
import ecal.tools.payload.Tolerance;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "diff",
        description = {
            "Compare two recordings, and name the first differing message and field of each topic.",
            "Exits with 0 if they are equal, 1 if they differ, and 5 if not all could be compared."
        },
        footer = {
            "  ecal recording diff expected.mcap actual.mcap",
            "  ecal recording diff a.mcap b.mcap path --tolerance 1e-6 --ignore header.stamp"
        })
final class RecordingDiff extends RecordingTask {
    /** The one warning that leaves no doubt about the messages or their order. */
    private static final String COPIES = "Several files have the same publishers";

    @Parameters(index = "0", paramLabel = "A", description = RecordingCommand.PATH)
    Path pathA = Path.of("");

    @Parameters(index = "1", paramLabel = "B", description = "The recording to compare it with.")
    Path pathB = Path.of("");

    @Parameters(index = "2..*", paramLabel = "TOPIC", description = "Names or globs; by default all.")
    List<String> topics = new ArrayList<>();

    @Option(names = "--topic", paramLabel = "PATTERN", description = "The same as a TOPIC. Repeatable.")
    List<String> moreTopics = new ArrayList<>();

    @Option(names = "--exclude", paramLabel = "PATTERN", description = "Leave out these topics. Repeatable.")
    List<String> excluded = new ArrayList<>();

    @Option(
            names = "--tolerance",
            paramLabel = "NUMBER",
            description = "Take numbers as equal that are at most this far apart. The default is 0.")
    String tolerance = "0";

    @Option(
            names = "--ignore",
            paramLabel = "FIELD",
            description = "Leave out this field, given without indices, such as points.stamp. Repeatable.")
    List<String> ignored = new ArrayList<>();

    @Option(names = "--send-times", description = "Compare the send times too, to the microsecond.")
    boolean sendTimes;

    private boolean damaged;

    /** Any other command fails with 1, which here has to mean that the recordings differ. */
    @Override
    void work() {
        PayloadComparison payloads = new PayloadComparison(new Tolerance(tolerance), Set.copyOf(ignored));
        List<Verdict> verdicts;
        try (Recording a = open(List.of(pathA));
                Recording b = open(List.of(pathB))) {
            verdicts = compare(List.of(a, b), payloads);
        } catch (EcalException e) {
            throw new Failure(Failure.INCOMPLETE, String.valueOf(e.getMessage()));
        } catch (OutOfMemoryError _) {
            throw new Failure(Failure.INCOMPLETE, "a message is too large to compare; raise -Xmx in JAVA_OPTS");
        }
        print(verdicts);
        failIfAny(verdicts, Verdict.Result.UNKNOWN, Failure.INCOMPLETE, "could not fully compare");
        if (verdicts.stream()
                .allMatch(verdict ->
                        verdict.found().count(A) == 0 && verdict.found().count(B) == 0)) {
            throw new Failure(Failure.INCOMPLETE, "found no message to compare");
        }
        failIfAny(verdicts, Verdict.Result.DIFFERENT, Failure.FAILED, "found differences on");
    }

    private List<Verdict> compare(List<Recording> sides, PayloadComparison payloads) {
        return Pairing.compare(sides, select(sides), () -> new TopicDiff((a, b) -> compare(a, b, payloads)), damage -> {
                    damaged = true;
                    noteDamage(String.valueOf(damage.getMessage()));
                })
                .entrySet()
                .stream()
                .map(topic -> new Verdict(topic.getKey(), topic.getValue(), gap(sides, topic.getKey())))
                .toList();
    }

    private @Nullable Difference compare(Message<?> a, Message<?> b, PayloadComparison payloads) {
        Difference found =
                payloads.first(a.channel().type(), a.payload(), b.channel().type(), b.payload());
        if (found == null && a.filterId() != b.filterId()) {
            return Difference.in("filter_id", Long.toString(a.filterId()), Long.toString(b.filterId()));
        }
        if (found == null && sendTimes && micros(a.sendTime()) != micros(b.sendTime())) {
            return Difference.in(
                    "send_time", a.sendTime().toString(), b.sendTime().toString());
        }
        return found;
    }

    /** A topic that one recording lacks is a difference, and one that both lack is a mistake. */
    private Set<String> select(List<Recording> sides) {
        List<String> recorded = sides.stream()
                .flatMap(side ->
                        Stream.concat(side.channels().stream().map(Channel::topic), side.losses().keySet().stream()))
                .toList();
        topics.addAll(moreTopics);
        for (String pattern : topics) {
            if (!recorded.isEmpty() && recorded.stream().noneMatch(Selection.topics(pattern)::includes)) {
                throw new Failure(Failure.NOT_FOUND, Names.missing("recorded topic", pattern, recorded.stream()));
            }
        }
        Selection selection = Selection.topics(topics.toArray(String[]::new)).except(excluded.toArray(String[]::new));
        return recorded.stream().filter(selection::includes).collect(Collectors.toSet());
    }

    private @Nullable String gap(List<Recording> sides, String topic) {
        for (int side : List.of(A, B)) {
            String name = side == A ? "A" : "B";
            long lost = sides.get(side).losses().getOrDefault(topic, 0L);
            if (lost > 0) {
                return "the recorder of " + name + " has lost " + lost;
            }
            if (!sides.get(side).warnings().stream().allMatch(warning -> warning.startsWith(COPIES))) {
                return name + " may be incomplete";
            }
        }
        return damaged ? "parts of a recording are unreadable" : null;
    }

    /** The exit code stands also when the reader of stdout has gone. */
    private void print(List<Verdict> verdicts) {
        try {
            verdicts.forEach(verdict -> Terminal.print(json ? Json.write(verdict.object()) : verdict.line()));
        } catch (Failure e) {
            if (e.exitCode() != 0) {
                throw new Failure(Failure.INCOMPLETE, String.valueOf(e.getMessage()));
            }
        }
    }

    private static void failIfAny(List<Verdict> verdicts, Verdict.Result result, int exitCode, String words) {
        long count =
                verdicts.stream().filter(verdict -> verdict.result() == result).count();
        if (count > 0) {
            throw new Failure(exitCode, words + " " + count + " of " + verdicts.size() + " topics");
        }
    }
}
