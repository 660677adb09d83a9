package ecal.api.internal.configfile;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The syntax of {@code ecal.ini}. Names are folded to lower case, and a section may be opened more than once. */
public final class IniFile {
    private static final Pattern SECTION = Pattern.compile("\\[([^]]*+)]\\s*+([;#].*)?", Pattern.DOTALL);
    private static final Pattern QUOTED = Pattern.compile("(\"[^\"]*+\"|'[^']*+')\\s*+([;#].*)?", Pattern.DOTALL);
    private static final Pattern COMMENT = Pattern.compile("(^|\\s)[;#].*", Pattern.DOTALL);

    private IniFile() {}

    public static List<Entry> read(Path file, Findings findings) {
        Entries entries = new Entries(file, findings);
        String prefix = "";
        int number = 0;
        int count = 0;
        for (String raw : FileText.lines(file, findings)) {
            number++;
            String line = raw.strip();
            if (line.isEmpty() || line.startsWith(";") || line.startsWith("#")) {
                continue;
            }
            if (++count > Entries.MAX_COUNT) {
                entries.error(number, "the file has more than " + Entries.MAX_COUNT + " entries");
                break;
            }
            Matcher section = SECTION.matcher(line);
            int equals = line.indexOf('=');
            if (section.matches()) {
                prefix = name(section.group(1)) + ".";
            } else if (equals > 0) {
                String key = prefix + name(line.substring(0, equals));
                entries.add(key, Entry.Form.VALUE, value(line.substring(equals + 1)), number);
            } else {
                entries.error(number, "expected '[section]' or 'key = value', but found " + Findings.quoted(line));
            }
        }
        return entries.accepted();
    }

    private static String name(String text) {
        return text.strip().toLowerCase(Locale.ROOT);
    }

    private static String value(String text) {
        Matcher quoted = QUOTED.matcher(text.strip());
        return quoted.matches()
                ? quoted.group(1).substring(1, quoted.end(1) - 1)
                : COMMENT.matcher(text).replaceFirst("").strip();
    }
}
