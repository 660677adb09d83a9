package ecal.mqtt;

import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A name, or a pattern in which {@code *} stands for any text and {@code ?} for one character. Immutable. */
final class Glob {
    private final String text;
    private final Pattern pattern;

    Glob(String text) {
        if (text.isEmpty()) {
            throw new IllegalArgumentException("A name or pattern must not be empty");
        }
        this.text = text;
        List<String> pieces = Stream.of(text.split("\\*", -1))
                .map(piece -> Pattern.quote(piece).replace("?", "\\E.\\Q"))
                .toList();
        StringBuilder expression = new StringBuilder(pieces.getFirst());
        for (int i = 1; i < pieces.size(); i++) {
            // The first place of a piece is as good as any. Never trying another keeps a broker's names from taking
            // long.
            expression.append(i < pieces.size() - 1 ? "(?>.*?" + pieces.get(i) + ")" : ".*" + pieces.get(i));
        }
        pattern = Pattern.compile(expression.toString(), Pattern.DOTALL);
    }

    static boolean anyMatches(Collection<Glob> globs, String name) {
        return globs.stream().anyMatch(glob -> glob.matches(name));
    }

    boolean matches(String name) {
        return pattern.matcher(name).matches();
    }

    boolean isName() {
        return start().equals(text);
    }

    /** What all matching names start with. */
    String start() {
        return text.split("[*?]", -1)[0];
    }

    @Override
    public String toString() {
        return text;
    }
}
