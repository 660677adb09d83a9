package ecal.tools.recclient;

import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The keys and values of a request. */
record Items(Map<String, String> map) {
    String text(String key, String otherwise) {
        return map.getOrDefault(key, otherwise);
    }

    /** For text that becomes part of a path or of an FTP command. */
    static String oneLine(String what, String text) {
        if (text.chars().anyMatch(Character::isISOControl)) {
            throw new Refusal(what + " must not hold control characters");
        }
        return text;
    }

    boolean flag(String key, boolean otherwise) {
        String value = text(key, String.valueOf(otherwise));
        return value.equals("1") || value.equalsIgnoreCase("true");
    }

    long number(String key, long otherwise, long most) {
        long value = map.containsKey(key) ? number(key) : otherwise;
        if (value < 0 || value > most) {
            throw new Refusal(key + " must be from 0 to " + most + ", but is " + value);
        }
        return value;
    }

    long jobId() {
        return number("meas_id");
    }

    Set<String> list(String key, Set<String> otherwise) {
        String value = map.get(key);
        return value == null
                ? otherwise
                : new TreeSet<>(value.lines().filter(item -> !item.isEmpty()).toList());
    }

    private long number(String key) {
        try {
            return Long.parseLong(text(key, ""));
        } catch (NumberFormatException _) {
            throw new Refusal(key + " must be a whole number, but is '" + text(key, "") + "'");
        }
    }
}
