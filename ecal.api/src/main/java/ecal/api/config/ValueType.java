package ecal.api.config;

import java.net.Inet4Address;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * The values that a setting allows, and their form as text.
 *
 * @param allowed completes the sentence "it must be"
 * @param freezer makes an immutable copy of a value that a program gave
 */
record ValueType<T>(
        String allowed,
        Function<String, T> parser,
        Predicate<T> allows,
        Function<T, String> printer,
        UnaryOperator<T> freezer) {

    static final ValueType<Boolean> FLAG = of("true or false", ValueType::parseFlag, _ -> true, String::valueOf);
    static final ValueType<String> TEXT = of("text", text -> text, _ -> true, text -> text);
    static final ValueType<Integer> PORT = ints(1, 65_535);
    static final ValueType<Inet4Address> ADDRESS =
            of("an IPv4 address such as 239.0.0.1", ValueType::parseAddress, _ -> true, Inet4Address::getHostAddress);
    static final ValueType<String> FILE_NAME = of(
            "1 to 200 letters, digits, '_', '-' or '.'",
            text -> text,
            text -> text.matches("\\w[\\w.-]{0,199}"),
            text -> text);
    static final ValueType<Integer> FILE_MODE = of(
            "octal permissions from 0600 to 0666",
            text -> Integer.parseInt(text.replaceFirst("^0o", ""), 8),
            mode -> (mode & ~0066) == 0600,
            mode -> "0" + Integer.toOctalString(mode));

    private static final Duration LONGEST = Duration.ofMillis(0xFFFF_FFFFL);

    static <T> ValueType<T> of(
            String allowed, Function<String, T> parser, Predicate<T> allows, Function<T, String> printer) {
        return new ValueType<>(allowed, parser, allows, printer, value -> value);
    }

    static ValueType<Integer> ints(int min, int max) {
        return of(range(min, max), Integer::valueOf, value -> value >= min && value <= max, String::valueOf);
    }

    static ValueType<Long> longs(long min, long max) {
        return of(range(min, max), Long::valueOf, value -> value >= min && value <= max, String::valueOf);
    }

    static ValueType<Duration> millis(long min) {
        return of(
                range(min, LONGEST.toMillis()) + " (milliseconds)",
                text -> Duration.ofMillis(Long.parseLong(text)),
                time -> time.compareTo(Duration.ofMillis(min)) >= 0 && time.compareTo(LONGEST) <= 0,
                time -> String.valueOf(TimeUnit.MILLISECONDS.convert(time)));
    }

    static <E extends Enum<E>> ValueType<E> word(Class<E> type) {
        return word(List.of(type.getEnumConstants()));
    }

    static <E extends Enum<E>> ValueType<E> word(List<E> choices) {
        Function<E, String> printer = choice -> choice.name().toLowerCase(Locale.ROOT);
        return of(
                choices.stream().map(printer).collect(Collectors.joining(", ", "one of ", "")),
                text -> choices.stream()
                        .filter(choice -> choice.name().equalsIgnoreCase(text))
                        .findFirst()
                        .orElseThrow(IllegalArgumentException::new),
                choices::contains,
                printer);
    }

    /** A list, written as {@code [a, b]} or {@code a, b}. */
    static <E> ValueType<List<E>> listOf(ValueType<E> element) {
        return new ValueType<>(
                "a list in which each item is " + element.allowed(),
                text -> Arrays.stream(text.replaceAll("^\\[|]$", "").split(",", -1))
                        .map(String::strip)
                        .filter(item -> !item.isEmpty())
                        .map(element.parser())
                        .toList(),
                list -> list.stream().allMatch(element.allows()),
                list -> list.stream().map(element.printer()).collect(Collectors.joining(", ", "[", "]")),
                List::copyOf);
    }

    private static String range(long min, long max) {
        return "a whole number from " + min + " to " + max;
    }

    private static boolean parseFlag(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "y", "on", "1" -> true;
            case "false", "no", "n", "off", "0" -> false;
            default -> throw new IllegalArgumentException();
        };
    }

    private static Inet4Address parseAddress(String text) {
        if (!text.matches("\\d{1,3}(\\.\\d{1,3}){3}")) {
            throw new IllegalArgumentException();
        }
        return Inet4Address.ofLiteral(text);
    }
}
