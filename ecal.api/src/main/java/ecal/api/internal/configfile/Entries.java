package ecal.api.internal.configfile;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gathers the entries of one file, with the checks that both formats need. */
final class Entries {
    static final int MAX_COUNT = 10_000;
    private static final int MAX_KEY_CHARS = 200;
    static final int MAX_VALUE_CHARS = 4096;

    private final Path file;
    private final Findings findings;
    private final List<Entry> accepted = new ArrayList<>();
    private final Map<String, Integer> firstLines = new HashMap<>();

    Entries(Path file, Findings findings) {
        this.file = file;
        this.findings = findings;
    }

    /** Adds an entry, or reports why not and returns false. */
    boolean add(String key, Entry.Form form, String text, int line) {
        String shown = Findings.quoted(key);
        if (key.length() > MAX_KEY_CHARS) {
            error(line, shown + " is longer than " + MAX_KEY_CHARS + " characters, the limit for a key");
            return false;
        }
        Integer first = firstLines.putIfAbsent(key, line);
        if (first != null) {
            error(line, shown + " is already on line " + first + "; keep one of the two");
        } else if (text.length() > MAX_VALUE_CHARS) {
            error(line, "the value of " + shown + " is longer than " + MAX_VALUE_CHARS + " characters");
        } else if (FileText.isDamaged(key) || FileText.isDamaged(text)) {
            error(line, shown + " has invalid bytes or control characters; remove them, or save the file as UTF-8");
        } else {
            return accepted.add(new Entry(key, form, text, place(line)));
        }
        return false;
    }

    void error(int line, String problem) {
        findings.error(place(line), problem);
    }

    void warning(int line, String problem) {
        findings.warning(place(line), problem);
    }

    List<Entry> accepted() {
        return List.copyOf(accepted);
    }

    private String place(int line) {
        return file + ":" + line;
    }
}
