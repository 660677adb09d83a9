package ecal.record.hdf5;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Contents;
import ecal.record.model.Interner;
import ecal.record.model.Track;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.function.Function;
import java.util.stream.Stream;

/** Opens one file of a {@link Measurement}. */
public final class MeasurementReader {
    private static final int LAST_VERSION = 6;

    private final Inputs.Input file;
    private final Interner interner;
    private final Contents contents;
    private final Header root;
    private final Group members;
    /** Tables that share bytes could make opening a small file take for ever. */
    private long tableBytesLeft;

    private MeasurementReader(Inputs.Input file, Interner interner) {
        this.file = file;
        this.interner = interner;
        contents = new Contents(file.path());
        root = new Header(file, rootAddress(file));
        members = root.group();
        tableBytesLeft = file.size();
    }

    public static boolean recognises(Inputs.Input file) {
        return file.startsWith(Hdf5.SIGNATURE);
    }

    /** Whether a file is one that eCAL has written and closed. */
    public static boolean isMeasurement(Path path) {
        try (Inputs inputs = new Inputs()) {
            Inputs.Input file = inputs.add(path);
            return recognises(file)
                    && new Header(file, rootAddress(file))
                            .attribute(Measurement.VERSION)
                            .isPresent();
        } catch (Unreadable _) {
            return false;
        }
    }

    public static Contents read(Inputs.Input file, Interner interner) {
        return new MeasurementReader(file, interner).read();
    }

    private static long rootAddress(Inputs.Input file) {
        int version = file.fields("the superblock", Hdf5.SIGNATURE.length, 1).u8();
        if (version == 1 || version > 3) {
            throw Hdf5.unsupported("a superblock of version " + version);
        }
        Fields superblock =
                file.fields("the superblock", 0, Hdf5.SUPERBLOCK_BYTES).skip(version == 0 ? 13 : 9);
        if (!superblock.matches(new byte[] {Long.BYTES, Long.BYTES})) {
            throw Hdf5.unsupported("addresses of other than 64 bits");
        }
        boolean isOpen = version == 3 && (superblock.copy().u8() & 1) != 0;
        if (superblock.skip(version == 0 ? 9 : 1).u64() != 0) {
            throw Hdf5.unsupported("a base address");
        }
        long size = superblock.skip(Long.BYTES).u64();
        if (!file.holds(0, size)) {
            throw new Unreadable("it is cut off, at " + file.size() + " of " + Long.toUnsignedString(size) + " bytes");
        }
        long address = superblock.skip(version == 0 ? 2L * Long.BYTES : 0).u64();
        Unreadable.require(size > Hdf5.SUPERBLOCK_BYTES && !isOpen, "its writer did not close it");
        return address;
    }

    private Contents read() {
        String stated = text(root.attribute(Measurement.VERSION)
                .orElseThrow(() -> new Unreadable("it is not a measurement of eCAL, or its writer did not close it")));
        if (!stated.matches("[1-" + LAST_VERSION + "](\\.\\d+)?")) {
            throw new Unreadable("it is a measurement of version " + stated.substring(0, Math.min(stated.length(), 20))
                    + ", and only 1 to " + LAST_VERSION + " are known");
        }
        int version = stated.charAt(0) - '0';
        int columns = Math.clamp(version, 2, Measurement.COLUMNS);
        if (version == 1) {
            String topic = text(root.attribute("Channel Name").orElse(new byte[0]));
            add(Track.of(topic, typeIn(root, ""), null, 0), members.get("Timestamps"), columns);
            return contents;
        }
        byte[] listed = root.attribute(Measurement.CHANNELS).orElse(new byte[0]);
        Unreadable.require(
                listed.length > 0 || members.isEmpty(), "it lists no topics, so its writer did not close it");
        Stream.of(new String(listed, ISO_8859_1).replace("\0", "").split(","))
                .filter(stored -> !stored.isEmpty())
                .distinct()
                .forEach(stored -> contents.attempt(() -> {
                    Header channel = members.get(stored);
                    if (version == LAST_VERSION) {
                        addPublishers(Measurement.unescape(stored), channel.group());
                    } else {
                        add(Track.of(Measurement.unescape(stored), typeIn(channel, stored), null, 0), channel, columns);
                    }
                }));
        return contents;
    }

    private void addPublishers(String topic, Group publishers) {
        for (String id : publishers.shortNames()) {
            Unreadable.require(id.matches("\\p{XDigit}{16}"), "a publisher's id is not a number");
            Group publisher = publishers.get(id).group();
            Function<String, byte[]> part =
                    name -> publisher.find(name).map(Header::text).orElse(new byte[0]);
            DataType type = interner.type(DataType.of(
                    text(part.apply("TypeName")), text(part.apply("TypeEncoding")), part.apply("TypeDescriptor")));
            add(
                    Track.of(topic, type, new EntityId(HexFormat.fromHexDigitsToLong(id), 0, ""), 0),
                    publisher.get("DataTable"),
                    Measurement.COLUMNS);
        }
    }

    private DataType typeIn(Header header, String storedTopic) {
        byte[] descriptor = header.attribute(Measurement.DESCRIPTOR)
                .or(() -> members.find(Measurement.largeDescriptor(storedTopic)).map(Header::text))
                .orElse(new byte[0]);
        return interner.type(
                Measurement.splitType(text(header.attribute(Measurement.TYPE).orElse(new byte[0])), descriptor));
    }

    private void add(Track described, Header rows, int columns) {
        Header.Extent extent = rows.integers(Long.BYTES);
        Unreadable.require(extent.size() <= tableBytesLeft, "its tables share bytes");
        tableBytesLeft -= extent.size();
        Track track = interner.track(described);
        Table table = new Table(file, members, track, extent, columns, interner);
        contents.tracks.merge(track, table.rows(), Long::sum);
        if (table.rows() > 0) {
            contents.runs.add(table);
        }
        if (table.isClamped()) {
            contents.warnings.add(file.path() + " has receive times on '" + track.topic()
                    + "' before 1970 or after 2262, which are read as those years");
        }
    }

    /** Writers other than eCAL end a text with NUL. */
    private static String text(byte[] bytes) {
        int length = bytes.length;
        while (length > 0 && bytes[length - 1] == 0) {
            length--;
        }
        return new String(bytes, 0, length, UTF_8);
    }
}
