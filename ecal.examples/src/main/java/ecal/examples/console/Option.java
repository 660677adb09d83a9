package ecal.examples.console;

import java.util.Optional;

/** The options that the programs choose from. Each takes one value. */
enum Option {
    TOPIC("--topic", "NAME", "the topic", 0, 0),
    SERVICE("--service", "NAME", "the service", 0, 0),
    COUNT("--count", "N", "stop after this many messages or rounds", 1, Long.MAX_VALUE),
    PERIOD("--period", "MS", "milliseconds between messages or rounds", 0, 86_400_000),
    SECONDS("--seconds", "N", "how long to stream in each mode", 1, 3600);

    /** The default of {@link #COUNT}. */
    static final String UNLIMITED = Long.toString(Long.MAX_VALUE);

    final String flag;
    private final String placeholder;
    private final String meaning;
    private final long least;
    private final long most;

    Option(String flag, String placeholder, String meaning, long least, long most) {
        this.flag = flag;
        this.placeholder = placeholder;
        this.meaning = meaning;
        this.least = least;
        this.most = most;
    }

    String help(String defaultValue) {
        String shown = defaultValue.equals(UNLIMITED) ? "no limit" : defaultValue;
        return "  %-16s%s (default: %s)".formatted(flag + " " + placeholder, meaning, shown);
    }

    /** What is wrong with a value, if anything. */
    Optional<String> objection(String value) {
        if (value.isEmpty()) {
            return Optional.of(flag + " needs a value");
        }
        if (this == TOPIC || this == SERVICE || isInRange(value)) {
            return Optional.empty();
        }
        String range = most == Long.MAX_VALUE ? "of at least " + least : "from " + least + " to " + most;
        return Optional.of(flag + " needs a whole number " + range + ", not '" + value + "'");
    }

    private boolean isInRange(String value) {
        try {
            long number = Long.parseLong(value);
            return number >= least && number <= most;
        } catch (NumberFormatException _) {
            return false;
        }
    }
}
