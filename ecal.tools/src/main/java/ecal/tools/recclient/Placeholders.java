package ecal.tools.recclient;

import java.time.ZonedDateTime;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Expands {@code $WHERE{FUNCTION arguments}} in a job's folder and description. */
record Placeholders(String host, ZonedDateTime time) {
    private static final int DEEPEST = 16;
    /** A protected character, an opening, or a closing. */
    private static final Pattern MARK = Pattern.compile("`(?s:.)|\\$\\w*+\\{|}");

    private static final Pattern ARGUMENT = Pattern.compile("\"([^\"]*+)\"|\\S++");
    private static final Pattern CONVERSION = Pattern.compile("%(\\.[mun]|[YymdeHIMSFTRDjaAbBzZs%])");

    private record Open(String mark, int position) {}

    String expand(String text) {
        return Stream.of(text.split("\n", -1)).map(this::expandLine).collect(Collectors.joining("\n"));
    }

    private String expandLine(String line) {
        StringBuilder result = new StringBuilder();
        Deque<Open> open = new ArrayDeque<>();
        Matcher marks = MARK.matcher(line);
        while (marks.find()) {
            marks.appendReplacement(result, "");
            String mark = marks.group();
            if (mark.equals("}") && !open.isEmpty()) {
                Open innermost = open.pop();
                String call = result.substring(innermost.position + innermost.mark.length());
                result.replace(innermost.position, result.length(), evaluate(call));
                continue;
            }
            if (mark.startsWith("$")) {
                open.push(new Open(mark, result.length()));
            }
            if (open.size() > DEEPEST) {
                throw new Refusal("placeholders must not be nested more than " + DEEPEST + " deep");
            }
            result.append(mark.startsWith("`") && !open.isEmpty() ? mark.substring(1) : mark);
        }
        return marks.appendTail(result).toString();
    }

    private String evaluate(String call) {
        String[] words = call.strip().split("\\s+", 2);
        String arguments = words.length > 1 ? words[1] : "";
        return switch (words[0]) {
            case "HOSTNAME" -> host;
            case "USERNAME" -> System.getProperty("user.name");
            case "OS" -> systemNames().getFirst();
            // eCAL Rec's default folder needs this one. Any other could be a secret, which an upload would hand over.
            case "ENV" -> arguments.equals("HOME") ? Objects.requireNonNullElse(System.getenv("HOME"), "") : "";
            case "OSSELECT" -> select(arguments);
            case "TIME" ->
                CONVERSION
                        .matcher(arguments.isEmpty() ? "%F_%H-%M-%S.%.m" : arguments)
                        .replaceAll(conversion -> convert(conversion.group(1)));
            default -> "";
        };
    }

    private static String select(String arguments) {
        List<String> words = ARGUMENT.matcher(arguments)
                .results()
                .map(word -> Objects.requireNonNullElse(word.group(1), word.group()))
                .toList();
        String otherwise = "";
        for (int i = 0; i + 1 < words.size(); i += 2) {
            if (systemNames().stream().anyMatch(words.get(i)::equalsIgnoreCase)) {
                return words.get(i + 1);
            }
            otherwise = words.get(i).equalsIgnoreCase("DEFAULT") ? words.get(i + 1) : otherwise;
        }
        return otherwise;
    }

    private static List<String> systemNames() {
        String system = System.getProperty("os.name");
        if (system.startsWith("Windows")) {
            return List.of("Windows", "Win");
        }
        return system.startsWith("Mac") ? List.of("MacOS", "Mac") : List.of("Linux");
    }

    /** Java's formatter has the letters of {@code strftime}. */
    private String convert(String conversion) {
        return switch (conversion) {
            case "%" -> "%";
            case ".m" -> convert("L");
            case ".u" -> convert("N").substring(0, 6);
            case ".n" -> convert("N");
            default -> String.format(Locale.US, "%t" + conversion, time);
        };
    }
}
