package ecal.record.hdf5;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.core.DataType;
import ecal.record.io.Output;
import ecal.record.io.Packet;
import ecal.record.model.Entry;
import ecal.record.model.Nanos;
import ecal.record.model.Parts;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes one file of a {@link Measurement} of version 5, which has one type for each topic. */
final class MeasurementFile {

    /** What the file's end takes for each message: its row, name and symbol. */
    private static final int INDEX_BYTES = 100;

    private record Rows(DataType type, Packet cells) {}

    private final Output output;
    private final Hdf5Writer writer;
    private final Map<String, Rows> tables = new LinkedHashMap<>();
    private int messages;
    private long start;

    MeasurementFile(Path path) {
        output = new Output(path, false);
        writer = new Hdf5Writer(output);
    }

    void declare(String topic, DataType type) {
        rows(topic, type);
    }

    boolean endsBefore(Entry entry, Parts parts, long mostMessages) {
        return messages >= mostMessages
                || (messages > 0
                        && parts.endsBefore(
                                entry, writer.size() + (long) INDEX_BYTES * messages, entry.receiveTime() - start));
    }

    void write(Entry entry, long number, long receiveMicros) {
        start = messages++ == 0 ? entry.receiveTime() : start;
        writer.addBytes(Long.toString(number), entry.array(), entry.offset(), entry.size());
        rows(entry.track().topic(), entry.track().type())
                .cells()
                .u64(receiveMicros)
                .u64(number)
                .u64(entry.clock())
                .u64(Nanos.toMicros(entry.sendTime()))
                .u64(entry.filterId());
    }

    void close() {
        try (output) {
            tables.forEach((topic, rows) -> {
                String name = Measurement.escape(topic);
                Map<String, byte[]> attributes = new HashMap<>();
                attributes.put(
                        Measurement.TYPE, Measurement.joinType(rows.type()).getBytes(UTF_8));
                if (rows.type().descriptorSize() > Hdf5Writer.MAX_ATTRIBUTE_BYTES) {
                    writer.addText(
                            Measurement.largeDescriptor(name), rows.type().descriptor());
                } else {
                    attributes.put(Measurement.DESCRIPTOR, rows.type().descriptor());
                }
                writer.addTable(name, rows.cells(), Measurement.COLUMNS, attributes);
            });
            String topics = tables.keySet().stream().map(Measurement::escape).collect(Collectors.joining(","));
            writer.finish(Map.of(
                    Measurement.VERSION, "5.0".getBytes(US_ASCII), Measurement.CHANNELS, topics.getBytes(US_ASCII)));
        }
    }

    private Rows rows(String topic, DataType type) {
        return tables.computeIfAbsent(topic, _ -> new Rows(type, new Packet()));
    }
}
