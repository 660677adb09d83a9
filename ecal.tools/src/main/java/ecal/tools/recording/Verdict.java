package ecal.tools.recording;

import static ecal.tools.recording.TopicDiff.A;
import static ecal.tools.recording.TopicDiff.B;

import ecal.tools.cli.DataCommand;
import ecal.tools.payload.Difference;
import ecal.tools.payload.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the comparison of one topic has found.
 *
 * @param gap why messages of the topic may be missing, or null
 */
record Verdict(String topic, TopicDiff found, @Nullable String gap) {
    enum Result {
        EQUAL,
        DIFFERENT,
        UNKNOWN
    }

    /** Behind a gap even a difference proves nothing, as the wrong messages may have met. */
    Result result() {
        if (problem() != null) {
            return Result.UNKNOWN;
        }
        return found.difference() == null ? Result.EQUAL : Result.DIFFERENT;
    }

    String line() {
        Difference first = found.difference();
        long number = found.equal() + 1;
        String counts = found.count(A) == found.count(B)
                ? found.count(A) + (found.count(A) == 1 ? " message" : " messages")
                : "messages: " + found.count(A) + " in A, " + found.count(B) + " in B";
        String line = topic + ": " + DataCommand.word(result()) + " (" + counts + ")";
        if (first != null) {
            line += first.part().equals("presence")
                    ? ": only " + (first.a() == null ? "B" : "A") + " has message " + number
                    : ": message " + number + ", " + first.describe();
        }
        return problem() == null ? line : line + "; " + problem();
    }

    Map<String, @Nullable Object> object() {
        Map<String, @Nullable Object> object = Json.object("topic", topic, "result", DataCommand.word(result()));
        object.put("messages_a", found.count(A));
        object.put("messages_b", found.count(B));
        Difference first = found.difference();
        object.put("first", first == null ? null : object(first));
        object.put("problem", problem());
        return object;
    }

    private Map<String, @Nullable Object> object(Difference first) {
        Map<String, @Nullable Object> object = Json.object("message", found.equal() + 1, "part", first.part());
        object.putAll(Json.object("field", first.field(), "offset", first.offset(), "a", first.a(), "b", first.b()));
        return object;
    }

    private @Nullable String problem() {
        Difference first = found.difference();
        if (gap != null || first == null || first.problem() == null) {
            return gap;
        }
        return "its values cannot be compared: " + first.problem();
    }
}
