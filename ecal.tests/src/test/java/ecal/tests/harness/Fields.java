package ecal.tests.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** One immutable row of the line protocol that the native peer's protocol.py describes. */
record Fields(Map<String, String> values) {
    static final Fields NONE = new Fields(Map.of());

    static Fields parse(String row) {
        Map<String, String> values = new LinkedHashMap<>();
        for (String field : row.split(" ")) {
            String[] pair = field.split("=", 2);
            values.put(pair[0], URLDecoder.decode(pair[1], UTF_8));
        }
        return new Fields(values);
    }

    Fields with(String key, Object value) {
        Map<String, String> more = new LinkedHashMap<>(values);
        more.put(key, value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value.toString());
        return new Fields(more);
    }

    Fields within(Duration timeout) {
        return with("timeout_ms", timeout.toMillis());
    }

    Duration timeout() {
        return Duration.ofMillis(has("timeout_ms") ? number("timeout_ms") : 0);
    }

    String encode() {
        return values.entrySet().stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining(" "));
    }

    boolean has(String key) {
        return values.containsKey(key);
    }

    String text(String key) {
        String value = values.get(key);
        if (value == null) {
            throw new AssertionError("The native peer reported no " + key + " in " + values);
        }
        return value;
    }

    long number(String key) {
        return Long.parseLong(text(key));
    }

    int integer(String key) {
        return Integer.parseInt(text(key));
    }

    boolean flag(String key) {
        return Boolean.parseBoolean(text(key));
    }

    byte[] bytes(String key) {
        return HexFormat.of().parseHex(text(key));
    }
}
