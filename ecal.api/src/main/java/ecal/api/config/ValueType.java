package ecal.api.config;

import ecal.api.core.LogLevel;
import ecal.api.internal.configfile.Findings;
import java.net.Inet4Address;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
    static final ValueType<Set<LogLevel>> LOG_LEVELS = logLevels();

    private static final Duration LONGEST = Duration.ofMillis(0xFFFF_FFFFL);

    /** Reads the value of the named key, or throws an IllegalArgumentException that says what is allowed. */
    T parse(String name, String text) {
        T value;
        try {
            value = parser.apply(text.strip());
        } catch (LeadingZero e) {
            throw refusal(name, text, "; remove the leading zero, which could mean octal");
        } catch (IllegalArgumentException | ArithmeticException e) {
            throw refusal(name, text, "");
        }
        if (!allows.test(value)) {
            throw refusal(name, text, "");
        }
        return value;
    }

    IllegalArgumentException refusal(String name, String text, String advice) {
        return new IllegalArgumentException(
                name + " must be " + allowed + ", but is " + Findings.quoted(text) + advice);
    }

    static <T> ValueType<T> of(
            String allowed, Function<String, T> parser, Predicate<T> allows, Function<T, String> printer) {
        return new ValueType<>(allowed, parser, allows, printer, value -> value);
    }

    static ValueType<Integer> ints(int min, int max) {
        return of(
                range(min, max),
                text -> Math.toIntExact(parseWhole(text)),
                value -> value >= min && value <= max,
                String::valueOf);
    }

    static ValueType<Long> longs(long min, long max) {
        return of(range(min, max), ValueType::parseWhole, value -> value >= min && value <= max, String::valueOf);
    }

    static ValueType<Duration> millis(long min) {
        return of(
                range(min, LONGEST.toMillis()) + " (milliseconds)",
                text -> Duration.ofMillis(parseWhole(text)),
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
                text -> items(text).map(element.parser()).toList(),
                list -> list.stream().allMatch(element.allows()),
                list -> list.stream().map(element.printer()).collect(Collectors.joining(", ", "[", "]")),
                List::copyOf);
    }

    private static ValueType<Set<LogLevel>> logLevels() {
        ValueType<LogLevel> level = word(LogLevel.class);
        ValueType<List<LogLevel>> list = listOf(level);
        return new ValueType<>(
                list.allowed() + ", all",
                text -> inOrder(items(text)
                        .flatMap(item -> item.equalsIgnoreCase("all")
                                ? Arrays.stream(LogLevel.values())
                                : Stream.of(level.parser().apply(item)))
                        .toList()),
                _ -> true,
                levels -> list.printer().apply(List.copyOf(levels)),
                ValueType::inOrder);
    }

    private static Set<LogLevel> inOrder(Collection<LogLevel> levels) {
        Set<LogLevel> ordered = EnumSet.noneOf(LogLevel.class);
        ordered.addAll(levels);
        return Collections.unmodifiableSet(ordered);
    }

    private static Stream<String> items(String list) {
        // A bracket may also start an IPv6 address.
        return Arrays.stream(list.replaceAll("^\\[(?![^\\[]*]:)|]$", "").split(",", -1))
                .map(String::strip)
                .filter(item -> !item.isEmpty());
    }

    private static long parseWhole(String text) {
        if (text.matches("[+-]?0\\d+")) {
            throw new LeadingZero();
        }
        return text.matches("0[xX]\\p{XDigit}+") ? Long.decode(text) : Long.parseLong(text);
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

    /** Native eCAL reads 010 as 8, and its author may have meant 10. */
    private static final class LeadingZero extends IllegalArgumentException {
        private static final long serialVersionUID = 1L;
    }
}
