package ecal.record.hdf5;

import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.core.DataType;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.List;

/**
 * How eCAL lays a measurement out in an HDF5 file. Each payload is a dataset of bytes in the root group, named by its entry
 * number. The root's attribute {@code Channels} lists the topics, and each has a table of 64-bit rows: receive time and entry
 * number; from version 3 the clock; from 4 the send time; from 5 the filter id. Times are microseconds.
 *
 * <pre>
 * version 1       /Timestamps, with one topic and its type in attributes of the root
 * version 2 to 5  /TOPIC, with its type in attributes
 * version 6       /TOPIC/PUBLISHER/DataTable, with its type in datasets beside it
 * </pre>
 */
public final class Measurement {
    /** The ending of the files with messages. */
    public static final String SUFFIX = ".hdf5";
    /** The ending of the file that marks a measurement's folder. */
    public static final String MARKER = ".ecalmeas";
    /** The texts beside the files, which count as attachments. */
    public static final List<String> DOCUMENTS = List.of("doc/description.txt", "doc/scenario.txt");

    /** Starts a line of the description that says what the measurement lacks. */
    public static final String LACK = "Incomplete: ";

    static final String VERSION = "Version";
    static final String CHANNELS = "Channels";
    static final String TYPE = "Channel Type";
    static final String DESCRIPTOR = "Channel Description";
    static final int COLUMNS = 5;

    private Measurement() {}

    /** This library's dataset for a descriptor that is too large for an attribute. No escaped topic has such a name. */
    static String largeDescriptor(String storedTopic) {
        return storedTopic + ",descriptor";
    }

    static String escape(String topic) {
        StringBuilder stored = new StringBuilder();
        for (byte b : topic.getBytes(UTF_8)) {
            // HDF5 takes a lone dot for the group itself.
            if (b < ' ' || b == 0x7f || b == '%' || b == ',' || b == '/' || topic.equals(".")) {
                stored.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
            } else {
                stored.append((char) b);
            }
        }
        return stored.toString();
    }

    /** A stored name has one character for each of its bytes. */
    static String unescape(String stored) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (int i = 0; i < stored.length(); ) {
            boolean escaped = stored.charAt(i) == '%'
                    && i + 2 < stored.length()
                    && HexFormat.isHexDigit(stored.charAt(i + 1))
                    && HexFormat.isHexDigit(stored.charAt(i + 2));
            bytes.write(escaped ? HexFormat.fromHexDigits(stored, i + 1, i + 3) : stored.charAt(i));
            i += escaped ? 3 : 1;
        }
        return bytes.toString(UTF_8);
    }

    static String joinType(DataType type) {
        return type.encoding().isEmpty() && !type.name().contains(":")
                ? type.name()
                : type.encoding() + ":" + type.name();
    }

    /** The first colon ends the encoding, unless it is half of C++'s {@code ::}, as the cutter leaves in {@code std::string}. */
    static DataType splitType(String joined, byte[] descriptor) {
        int colon = joined.indexOf(':');
        return colon < 0 || (joined.startsWith("::", colon) && !joined.startsWith(":::", colon))
                ? DataType.of(joined, "", descriptor)
                : DataType.of(joined.substring(colon + 1), joined.substring(0, colon), descriptor);
    }
}
