package ecal.record.mcap;

import ecal.record.io.Fields;
import ecal.record.io.Packet;
import ecal.record.io.Unreadable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/**
 * The constants of MCAP, and this library's additions. Numbers are little-endian, and a text or a map has its size in bytes
 * before it, in 32 bits.
 *
 * <pre>
 * file    magic, Header, data records, DataEnd, summary records, Footer, magic
 * record  opcode u8, length u64, body; a body may have surplus bytes, and unknown opcodes are skipped
 *
 * Header           profile, library
 * Footer           summary start u64, summary offsets start u64, summary CRC u32
 * Schema           id u16, name, encoding, size u32, data
 * Channel          id u16, schema id u16, topic, message encoding, map
 * Message          channel id u16, sequence u32, log time u64, publish time u64, payload
 * Chunk            start u64, end u64, plain size u64, plain CRC u32, compression, size u64, records
 * MessageIndex     channel id u16, size u32, (log time u64, offset in the plain records u64)...
 * ChunkIndex       start u64, end u64, offset u64, length u64, size u32, (channel id u16, offset u64)...,
 *                  length of the message indexes u64, compression, size u64, plain size u64
 * Attachment       log time u64, create time u64, name, media type, size u64, data, CRC u32
 * AttachmentIndex  offset u64, length u64, log time u64, create time u64, size u64, name, media type
 * Statistics       messages u64, schemas u16, channels u32, attachments u32, metadata u32, chunks u32, start u64,
 *                  end u64, size u32, (channel id u16, messages u64)...
 * Metadata         name, map
 * MetadataIndex    offset u64, length u64, name
 * SummaryOffset    opcode u8, start u64, length u64
 * DataEnd          CRC u32 of all before it
 * </pre>
 */
final class Mcap {
    static final byte[] MAGIC = {(byte) 0x89, 'M', 'C', 'A', 'P', '0', '\r', '\n'};

    static final int HEADER = 1;
    static final int FOOTER = 2;
    static final int SCHEMA = 3;
    static final int CHANNEL = 4;
    static final int MESSAGE = 5;
    static final int CHUNK = 6;
    static final int MESSAGE_INDEX = 7;
    static final int CHUNK_INDEX = 8;
    static final int ATTACHMENT = 9;
    static final int ATTACHMENT_INDEX = 10;
    static final int STATISTICS = 11;
    static final int METADATA = 12;
    static final int METADATA_INDEX = 13;
    static final int SUMMARY_OFFSET = 14;
    static final int DATA_END = 15;

    /** A record's opcode and length. */
    static final int PREFIX = 9;
    /** A message's fields before its payload. */
    static final int MESSAGE_FIELDS = 22;

    static final int FOOTER_FIELDS = 20;
    static final int MAX_ID = 0xffff;

    /** The metadata record that holds the version of the recording conventions. */
    static final String CONVENTIONS = "ecal.recording";

    static final String VERSION_KEY = "version";
    static final String VERSION = "1";
    /** Its keys for a random id that the files of a split recording share, and for a file's place among them, from 0. */
    static final String SERIES = "series";

    static final String PART = "part";
    /** The number in the file's name. Without it, that is the part's. */
    static final String NUMBER = "number";
    /** Keys of a second such record: that another file follows, why the recording has ended early, and what else it lacks. */
    static final String CONTINUED = "continued";

    static final String FAILURE = "failure";
    static final String LACK = "lack";
    /** Keys of one that notes a step of the clock, all in nanoseconds. */
    static final String STEP = "step";

    static final String STEP_TIME = "step_time";
    static final String STEP_LEAP = "step_leap";
    /** The metadata records whose counts, by topic, add up to what the recorder missed. */
    static final String LOSSES = "ecal.losses";
    /** The channel's label for the upper half of its messages' clocks, unless that is 0. */
    static final String CLOCK_HIGH = "ecal.clock_high";
    /** The channel's label for the filter id of its messages, unless that is 0. */
    static final String FILTER_ID = "ecal.filter_id";

    /** The label of a channel whose messages repeat latched ones of earlier parts. */
    static final String REPEATED = "ecal.repeated";

    private Mcap() {}

    static Packet record(int opcode, Packet body) {
        return new Packet().u8(opcode).u64(body.size()).bytes(body);
    }

    static Packet map(Map<String, ?> map) {
        Packet pairs = new Packet();
        map.forEach((name, value) -> pairs.text(name).text(String.valueOf(value)));
        return new Packet().u32(pairs.size()).bytes(pairs);
    }

    static Map<String, String> map(Fields fields) {
        Map<String, String> map = new LinkedHashMap<>();
        for (Fields pairs = fields.part(fields.u32()); pairs.remaining() > 0; ) {
            map.put(pairs.text(), pairs.text());
            Unreadable.require(map.size() <= MAX_ID, "a map has more than 65,535 entries");
        }
        return map;
    }

    /** Takes a number out of a map, where 0 may be left out. */
    static long number(Map<String, String> map, String name) {
        try {
            return Long.parseLong(Objects.requireNonNullElse(map.remove(name), "0"));
        } catch (NumberFormatException _) {
            throw new Unreadable("the value of " + name + " is not a number");
        }
    }
}
