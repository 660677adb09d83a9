package ecal.api.internal.configfile;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;

/** Turns a file into lines, however it was saved. */
public final class FileText {
    private static final int MAX_BYTES = 1 << 20;

    /** Stands for each invalid byte and control character. Harmless in a comment, and refused anywhere else. */
    private static final String DAMAGE = "\uFFFD";

    private static final Pattern NOT_TEXT = Pattern.compile("[\\p{Cc}\\x{FFFE}\\x{FFFF}&&[^\\t]]");
    private static final Pattern BYTE_ORDER_MARKS = Pattern.compile("^\\x{FEFF}+");
    /** Text copied from a web page has these around its values. One between two words is part of a value. */
    private static final Pattern NO_BREAK_SPACE = Pattern.compile("(?U)(?<!\\w)\\xA0|\\xA0(?!\\w)");

    private FileText() {}

    /** The lines, or none after reporting why the file cannot be read. */
    static List<String> lines(Path file, Findings findings) {
        return lines(file, false, findings);
    }

    static List<String> lines(Path file, boolean takesPipe, Findings findings) {
        try {
            byte[] bytes = read(file, takesPipe);
            // DOS editors end a file with Ctrl-Z.
            return new String(bytes, encoding(bytes))
                    .replaceFirst("\\x1A\\z", "")
                    .lines()
                    .map(line -> BYTE_ORDER_MARKS.matcher(line).replaceFirst(""))
                    .map(line -> NOT_TEXT.matcher(line).replaceAll(DAMAGE))
                    .map(line -> NO_BREAK_SPACE.matcher(line).replaceAll(" "))
                    .toList();
        } catch (NoSuchFileException e) {
            findings.error(
                    file.toString(), Files.isSymbolicLink(file) ? "is a link to a missing file" : "does not exist");
        } catch (AccessDeniedException e) {
            findings.error(file.toString(), "cannot be read: permission denied; make it readable for this user");
        } catch (IOException e) {
            findings.error(file.toString(), "cannot be read: " + e.getMessage());
        }
        return List.of();
    }

    public static boolean isDamaged(String text) {
        return text.contains(DAMAGE);
    }

    private static byte[] read(Path file, boolean takesPipe) throws IOException {
        BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
        if (attributes.isDirectory() || !(attributes.isRegularFile() || takesPipe)) {
            // Opening a pipe could wait for ever.
            throw new IOException(
                    "it is a " + (attributes.isDirectory() ? "directory" : "pipe or device") + ", not a file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new IOException("it is larger than 1 MiB, the limit for a configuration file");
            }
            return bytes;
        }
    }

    /** By the byte-order mark, or else by the zero bytes of the first character, which is ASCII. */
    private static Charset encoding(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.matches("0000feff|000000..")) {
            return UTF_32BE;
        } else if (start.matches("fffe0000|..000000")) {
            return UTF_32LE;
        } else if (start.matches("(feff|00..).*")) {
            return UTF_16BE;
        }
        return start.matches("(fffe|..00).*") ? UTF_16LE : UTF_8;
    }
}
