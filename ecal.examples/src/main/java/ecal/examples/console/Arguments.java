package ecal.examples.console;

import ecal.api.core.EcalException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The command line of an example. The factories end the process after {@code --help} (status 0) or a wrong argument
 * (status 2). They also make an {@link EcalException} that leaves {@code main} print as one line.
 */
public final class Arguments {
    private static final int USAGE_ERROR = 2;

    private final String program;
    private final Map<Option, String> values;

    private Arguments(String program, Map<Option, String> defaults) {
        this.program = program;
        values = new EnumMap<>(defaults);
    }

    /** Reads {@code --topic}, {@code --count} and {@code --period}. */
    public static Arguments ofSender(String program, String topic, String[] args) {
        return parse(program, Map.of(Option.TOPIC, topic, Option.COUNT, Option.UNLIMITED, Option.PERIOD, "500"), args);
    }

    /** Reads {@code --topic} and {@code --count}. */
    public static Arguments ofReceiver(String program, String topic, String[] args) {
        return parse(program, Map.of(Option.TOPIC, topic, Option.COUNT, Option.UNLIMITED), args);
    }

    /** Reads {@code --service}. */
    public static Arguments ofServer(String program, String service, String[] args) {
        return parse(program, Map.of(Option.SERVICE, service), args);
    }

    /** Reads {@code --service}, {@code --count} and {@code --period}. */
    public static Arguments ofClient(String program, String service, String[] args) {
        return parse(
                program, Map.of(Option.SERVICE, service, Option.COUNT, Option.UNLIMITED, Option.PERIOD, "500"), args);
    }

    /** Reads {@code --seconds}. */
    public static Arguments ofDemo(String[] args) {
        return parse("demo", Map.of(Option.SECONDS, "2"), args);
    }

    public String topic() {
        return value(Option.TOPIC);
    }

    public String service() {
        return value(Option.SERVICE);
    }

    public long count() {
        return Long.parseLong(value(Option.COUNT));
    }

    public Duration period() {
        return Duration.ofMillis(Long.parseLong(value(Option.PERIOD)));
    }

    public long seconds() {
        return Long.parseLong(value(Option.SECONDS));
    }

    private String value(Option option) {
        return Objects.requireNonNull(values.get(option), option.flag);
    }

    private static Arguments parse(String program, Map<Option, String> defaults, String[] args) {
        Arguments arguments = new Arguments(program, defaults);
        Deque<String> words = new ArrayDeque<>(List.of(args));
        if (words.contains("--help") || words.contains("-h")) {
            System.out.println("Usage: " + program + " [options]");
            arguments.values.forEach((option, value) -> System.out.println(option.help(value)));
            System.exit(0);
        }
        while (!words.isEmpty()) {
            arguments.readOption(words);
        }
        Terminal.explainFailures(program);
        return arguments;
    }

    private void readOption(Deque<String> words) {
        String word = words.remove();
        int equals = word.indexOf('=');
        String flag = equals < 0 ? word : word.substring(0, equals);
        for (Option option : values.keySet()) {
            if (option.flag.equals(flag)) {
                String value = equals < 0 ? nextValue(words) : word.substring(equals + 1);
                option.objection(value).ifPresent(this::refuse);
                values.put(option, value);
                return;
            }
        }
        refuse("unknown option '" + word + "'");
    }

    private static String nextValue(Deque<String> words) {
        return words.isEmpty() || words.element().startsWith("--") ? "" : words.remove();
    }

    private void refuse(String reason) {
        System.err.println(program + ": " + Terminal.escape(reason) + " (--help lists the options)");
        System.exit(USAGE_ERROR);
    }
}
