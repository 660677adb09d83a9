package ecal.api.internal.logging;

import ecal.api.core.LogLevel;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The {@code LogMessage} message. Overlong texts are cut, in both directions, because their start still helps. */
final class EntryFormat {
    private static final int MESSAGE_BYTES = 64 * 1024;
    private static final int NAME_BYTES = 4096;
    /** With the names, that fits one datagram. */
    private static final int COPY_MESSAGE_BYTES = 52_000;
    /** Marks a copy, and has a value that another implementation is unlikely to give it. */
    private static final int COPY = 1000;

    private static final long COPY_MARK = 0x6543414C344AL;

    private EntryFormat() {}

    static byte[] encode(Entry entry) {
        return encode(entry, MESSAGE_BYTES).toBytes();
    }

    /** A second copy for eCAL 5, which other Java nodes skip. */
    static byte[] encodeCopy(Entry entry) {
        return encode(entry, COPY_MESSAGE_BYTES).number(COPY, COPY_MARK).toBytes();
    }

    private static WireWriter encode(Entry entry, int messageBytes) {
        return new WireWriter()
                .number(1, entry.micros())
                .bytes(2, cut(entry.hostName(), NAME_BYTES))
                .number(3, entry.processId())
                .bytes(4, cut(entry.processName(), NAME_BYTES))
                .bytes(5, cut(entry.unitName(), NAME_BYTES))
                .number(6, bit(entry.level()))
                .bytes(7, cut(entry.message(), messageBytes));
    }

    /** Returns null for a copy. */
    static @Nullable Entry decode(ByteBuffer bytes) throws MalformedException {
        ByteBuffer whole = bytes.slice();
        long micros = 0;
        int processId = 0;
        int level = 0;
        String host = "";
        String processName = "";
        String unitName = "";
        String message = "";
        for (WireReader in = new WireReader(whole); in.next(); ) {
            switch (in.field()) {
                case 1 -> micros = in.asLong();
                case 2 -> host = text(whole, in, NAME_BYTES);
                case 3 -> processId = in.asInt();
                case 4 -> processName = text(whole, in, NAME_BYTES);
                case 5 -> unitName = text(whole, in, NAME_BYTES);
                case 6 -> level = in.asInt();
                case 7 -> message = text(whole, in, MESSAGE_BYTES);
                case COPY -> {
                    if (in.asLong() == COPY_MARK) {
                        return null;
                    }
                }
                default -> {}
            }
        }
        return new Entry(micros, host, processId, processName, unitName, level(level), message);
    }

    private static int bit(LogLevel level) {
        return switch (level) {
            case INFO -> 1;
            case WARNING -> 2;
            case ERROR -> 4;
            case FATAL -> 8;
            case DEBUG1 -> 16;
            case DEBUG2 -> 32;
            case DEBUG3 -> 64;
            case DEBUG4 -> 128;
        };
    }

    /** Native eCAL lets a program pass any set of levels, "all" and "none" included. */
    private static LogLevel level(int bits) {
        return Arrays.stream(LogLevel.values())
                .filter(level -> (bit(level) & bits) != 0)
                .findFirst()
                .orElse(LogLevel.INFO);
    }

    private static String text(ByteBuffer whole, WireReader field, int limit) throws MalformedException {
        return new String(cut(whole.slice(field.offset(), field.length()), limit), StandardCharsets.UTF_8);
    }

    private static byte[] cut(String text, int limit) {
        return cut(ByteBuffer.wrap(text.getBytes(StandardCharsets.UTF_8)), limit);
    }

    /** Cuts between characters: the wheel and eCAL 5 refuse broken UTF-8. */
    private static byte[] cut(ByteBuffer text, int limit) {
        int length = Math.min(text.limit(), limit);
        while (length < text.limit() && length > limit - 3 && (text.get(length) & 0xC0) == 0x80) {
            length--;
        }
        byte[] start = new byte[length];
        text.get(0, start);
        return start;
    }
}
