package ecal.bench.worker;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** A worker's command line. */
final class Arguments {
    private final Map<String, String> values = new HashMap<>();

    Arguments(String[] args) {
        for (String argument : args) {
            String[] pair = argument.split("=", 2);
            values.put(pair[0], pair[1]);
        }
    }

    String text(String key) {
        return Objects.requireNonNull(values.get(key), () -> "the argument " + key + " is missing");
    }

    String text(String key, String otherwise) {
        return values.getOrDefault(key, otherwise);
    }

    boolean is(String key, String value) {
        return value.equals(values.get(key));
    }

    int number(String key) {
        return Integer.parseInt(text(key));
    }

    Path directory() {
        return Path.of(text("directory"));
    }

    boolean leads() {
        return is("role", "lead");
    }

    /** Whether the follower answers each message. */
    boolean twoWay() {
        return is("pattern", "echo") || is("pattern", "call");
    }

    boolean sends() {
        return leads() || twoWay();
    }

    boolean receives() {
        return !leads() || twoWay();
    }

    String outgoing(String topic) {
        return topic + (leads() ? "-out" : "-back");
    }

    String incoming(String topic) {
        return topic + (leads() ? "-back" : "-out");
    }
}
