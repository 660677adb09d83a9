package ecal.api.internal.configfile;

import ecal.api.core.EcalException;
import java.util.ArrayList;
import java.util.List;

/** Collects all that is wrong with a configuration, so that one attempt shows every mistake. */
public final class Findings {
    private static final int LISTED = 100;
    private static final int QUOTED_CHARS = 100;

    private final List<String> errors = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    public void error(String place, String problem) {
        errors.add(printable(place + ": " + problem));
    }

    public void warning(String place, String problem) {
        warnings.add(printable(place + ": " + problem));
    }

    public List<String> warnings() {
        return listed(warnings);
    }

    /** Throws if there is an error. The message has the warnings too, as a misspelt key may be the cause. */
    public void requireNoErrors() {
        if (!errors.isEmpty()) {
            StringBuilder message = new StringBuilder("Cannot load the eCAL configuration:");
            listed(errors).forEach(error -> message.append("\n  ").append(error));
            warnings().forEach(warning -> message.append("\n  warning: ").append(warning));
            throw new EcalException(message.toString());
        }
    }

    /** A user's text for a message: in quotes, printable and short. */
    public static String quoted(String text) {
        return "'" + printable(text.length() > QUOTED_CHARS ? text.substring(0, QUOTED_CHARS) + "..." : text) + "'";
    }

    /** Escapes what could steer a terminal, forge a line, or hide from the reader. */
    public static String printable(String text) {
        StringBuilder out = new StringBuilder();
        text.codePoints().forEach(c -> out.append(isVisible(c) ? Character.toString(c) : "\\u%04x".formatted(c)));
        return out.toString();
    }

    private static boolean isVisible(int c) {
        int type = Character.getType(c);
        return c == ' '
                || !(Character.isSpaceChar(c)
                        || type == Character.CONTROL
                        || type == Character.FORMAT
                        || type == Character.SURROGATE);
    }

    private static List<String> listed(List<String> all) {
        if (all.size() <= LISTED) {
            return List.copyOf(all);
        }
        List<String> some = new ArrayList<>(all.subList(0, LISTED));
        some.add("and " + (all.size() - LISTED) + " more");
        return List.copyOf(some);
    }
}
