package ecal.record.mcap;

import ecal.api.Ecal;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.record.io.Output;
import ecal.record.io.Packet;
import ecal.record.model.Entry;
import ecal.record.model.Extras;
import ecal.record.model.Track;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.zip.CRC32;

/**
 * Writes one MCAP file. Schemas and channels stand outside the chunks, so that a damaged chunk takes no other with it. After
 * a failure, closing cuts the file back to its last whole record and ends it properly.
 */
final class McapFile {
    private static final int CHUNK_BYTES = 1 << 20;

    private static final int MAX_RECENT = 4096;

    private record Known(Catalog.Channel channel, int id) {}

    private final Output output;
    private final BooleanSupplier compress;
    private final CRC32 dataCrc = new CRC32();
    private final SummaryBuilder summary;
    private final OpenChunk chunk = new OpenChunk();
    private final Map<DataType, Integer> schemas = new HashMap<>();
    private final Map<DataType, DataType> types = new HashMap<>();
    private final Map<Catalog.Channel, Integer> channels = new HashMap<>();
    /** By identity, as comparing two tracks takes longer than writing a small message. */
    private final IdentityHashMap<Track, Known> recent = new IdentityHashMap<>();

    /** The end of the last whole record. */
    private long whole;

    private boolean interrupted;

    /** {@code compress} is asked for each chunk. */
    McapFile(Output output, BooleanSupplier compress) {
        this.output = output;
        this.compress = compress;
        summary = new SummaryBuilder(output.path());
    }

    void begin(String profile, Map<String, ?> place) {
        append(new Packet()
                .bytes(Mcap.MAGIC)
                .bytes(Mcap.record(Mcap.HEADER, new Packet().text(profile).text("eCAL for Java " + Ecal.version()))));
        remark(place);
    }

    /** Says something about the recording itself. */
    void remark(Map<String, ?> values) {
        Map<String, Object> all = new TreeMap<>(values);
        all.put(Mcap.VERSION_KEY, Mcap.VERSION);
        note(Mcap.CONVENTIONS, all);
    }

    /** About the size that the file would have if it were closed now. */
    long size() {
        return whole + chunk.size() + summary.size();
    }

    boolean hasFreeIds() {
        return channels.size() < Mcap.MAX_ID && schemas.size() < Mcap.MAX_ID;
    }

    int declare(DataType schema) {
        return schemas.computeIfAbsent(schema, _ -> {
            int id = schemas.size() + 1;
            define(
                    Mcap.SCHEMA,
                    new Packet()
                            .u16(id)
                            .text(schema.name())
                            .text(schema.encoding())
                            .u32(schema.descriptorSize())
                            .bytes(schema.descriptor()));
            return id;
        });
    }

    int declare(Catalog.Channel channel) {
        Integer known = channels.get(channel);
        if (known != null) {
            return known;
        }
        Track track = channel.track();
        Track.Schema schema = track.schema();
        int schemaId = schema == null
                ? 0
                : declare(DataType.of(
                        schema.name(), schema.encoding(), track.type().descriptor()));
        Map<String, Object> labels = new LinkedHashMap<>(track.labels());
        if (channel.clockHigh() != 0) {
            labels.put(Mcap.CLOCK_HIGH, channel.clockHigh());
        }
        if (channel.filterId() != 0) {
            labels.put(Mcap.FILTER_ID, channel.filterId());
        }
        if (channel.repeated()) {
            labels.put(Mcap.REPEATED, 1);
        }
        int id = channels.size() + 1;
        define(
                Mcap.CHANNEL,
                new Packet()
                        .u16(id)
                        .u16(schemaId)
                        .text(track.topic())
                        .text(track.messageEncoding())
                        .bytes(Mcap.map(labels)));
        // Each restart of a publisher brings another copy of its descriptor.
        Track kept = track.sharing(types.computeIfAbsent(track.type(), type -> type));
        channels.put(new Catalog.Channel(kept, channel.clockHigh(), channel.filterId(), channel.repeated()), id);
        return id;
    }

    void write(Entry entry, boolean repeated) {
        Catalog.Channel wanted =
                new Catalog.Channel(entry.track(), entry.clock() >> Integer.SIZE, entry.filterId(), repeated);
        Known known = recent.get(entry.track());
        if (known == null || !known.channel().equals(wanted)) {
            if (recent.size() == MAX_RECENT) {
                recent.clear();
            }
            known = new Known(wanted, declare(wanted));
            recent.put(entry.track(), known);
        }
        int channel = known.id();
        boolean last = chunk.size() + entry.size() >= CHUNK_BYTES;
        chunk.add(channel, entry, last);
        if (last) {
            flush();
        }
    }

    /** Writes the messages that wait. */
    void flush() {
        if (!chunk.isEmpty()) {
            try {
                writeWhole(() -> chunk.write(this::put, whole, compress.getAsBoolean(), summary));
            } finally {
                chunk.clear();
            }
        }
    }

    void attach(Extras.Attached attachment, byte[] content) {
        Packet fields = new Packet()
                .u64(attachment.logTime())
                .u64(attachment.createTime())
                .text(attachment.name())
                .text(attachment.mediaType())
                .u64(content.length);
        CRC32 crc = new CRC32();
        crc.update(fields.array(), 0, fields.size());
        crc.update(content);
        long offset = whole;
        writeWhole(() -> {
            put(new Packet()
                    .u8(Mcap.ATTACHMENT)
                    .u64((long) fields.size() + content.length + Integer.BYTES)
                    .bytes(fields));
            put(content, 0, content.length);
            put(new Packet().u32(crc.getValue()));
        });
        summary.add(
                Mcap.ATTACHMENT_INDEX,
                new Packet()
                        .u64(offset)
                        .u64(whole - offset)
                        .u64(attachment.logTime())
                        .u64(attachment.createTime())
                        .u64(content.length)
                        .text(attachment.name())
                        .text(attachment.mediaType()));
    }

    void note(String name, Map<String, ?> values) {
        long offset = whole;
        append(Mcap.record(Mcap.METADATA, new Packet().text(name).bytes(Mcap.map(values))));
        summary.add(
                Mcap.METADATA_INDEX,
                new Packet().u64(offset).u64(whole - offset).text(name));
    }

    /** Adds the messages that are whole in the file to counts by topic. */
    void countStored(Map<String, Long> counts) {
        channels.forEach((channel, id) -> counts.merge(
                channel.track().topic(),
                channel.repeated() ? 0 : summary.messageCounts().getOrDefault(id, 0L),
                Long::sum));
    }

    void close() {
        try (output;
                summary) {
            try {
                flush();
            } finally {
                end();
            }
        }
    }

    private void end() {
        try {
            // The checksum cannot take back the bytes of a failed write, and 0 stands for none.
            writeWhole(() -> {
                put(dataEnd(interrupted ? 0 : dataCrc.getValue()));
                summary.write(output::write, output.position());
            });
        } catch (EcalException failure) {
            try {
                append(dataEnd(0).bytes(SummaryBuilder.none()));
            } catch (EcalException again) {
                failure.addSuppressed(again);
            }
            throw failure;
        }
    }

    private static Packet dataEnd(long crc) {
        return Mcap.record(Mcap.DATA_END, new Packet().u32(crc));
    }

    private void define(int opcode, Packet body) {
        append(Mcap.record(opcode, body));
        summary.add(opcode, body);
    }

    private void append(Packet records) {
        writeWhole(() -> put(records));
    }

    /** What fails halfway is taken back. */
    private void writeWhole(Runnable writing) {
        try {
            writing.run();
            whole = output.position();
        } catch (RuntimeException | Error failure) {
            interrupted = true;
            try {
                output.truncate(whole);
            } catch (EcalException again) {
                failure.addSuppressed(again);
            }
            throw failure;
        }
    }

    private void put(Packet packet) {
        put(packet.array(), 0, packet.size());
    }

    private void put(byte[] bytes, int offset, int length) {
        dataCrc.update(bytes, offset, length);
        output.write(bytes, offset, length);
    }
}
