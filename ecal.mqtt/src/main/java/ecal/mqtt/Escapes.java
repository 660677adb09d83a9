package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes any text fit for MQTT, reversibly: a reserved character becomes its UTF-8 bytes, each as {@code %XX}. */
final class Escapes {
    /** Mosquitto disconnects a client whose topic has more than 200 levels. */
    private static final int MAX_LEVELS = 100;

    private Escapes() {}

    /** A name whose slashes become the levels of a topic. */
    static String levels(String name) {
        return Stream.of(name.split("/", MAX_LEVELS)).map(Escapes::level).collect(Collectors.joining("/"));
    }

    static String level(String text) {
        return escape(text, point -> point == '/' || point == '+' || point == '#');
    }

    /** A word of a line. */
    static String word(String text) {
        return escape(text, point -> point == ' ');
    }

    /** A percent sign without two hex digits, as another client may send, stands for itself. */
    static String undo(String escaped) {
        return URLDecoder.decode(
                escaped.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
    }

    private static String escape(String text, IntPredicate reserved) {
        StringBuilder escaped = new StringBuilder();
        text.codePoints().forEach(point -> {
            boolean isNoCharacter = (point & 0xfffe) == 0xfffe
                    || (point >= 0xfdd0 && point <= 0xfdef)
                    || Character.getType(point) == Character.SURROGATE;
            if (point == '%' || reserved.test(point) || Character.isISOControl(point) || isNoCharacter) {
                escaped.append(HexFormat.of()
                        .withUpperCase()
                        .withPrefix("%")
                        .formatHex(Character.toString(point).getBytes(UTF_8)));
            } else {
                escaped.appendCodePoint(point);
            }
        });
        return escaped.toString();
    }
}
