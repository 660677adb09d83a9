package ecal.record.mcap;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.record.io.Output;
import ecal.record.model.Entry;
import ecal.record.model.Extras;
import ecal.record.model.Parts;
import ecal.record.model.Sink;
import ecal.record.model.Track;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;

/** Writes a recording as one MCAP file, or as several in turn. */
public final class McapSink implements Sink {
    /** The ending of the files' names. */
    public static final String SUFFIX = ".mcap";

    private final Path first;
    private final Parts parts;
    private final String profile;
    private final BooleanSupplier compress;
    private final List<Path> files = new CopyOnWriteArrayList<>();
    private final Map<String, Long> storedEarlier = new HashMap<>();
    private final String series = UUID.randomUUID().toString();
    private volatile Output output;
    private McapFile file;
    private int number;
    private long partStart = -1;
    private boolean ended;

    /** Only the first file is ever overwritten. {@code compress} is asked for each chunk. */
    public McapSink(Path first, boolean overwrite, Parts parts, String profile, BooleanSupplier compress) {
        this.first = first;
        this.parts = parts;
        this.profile = profile;
        this.compress = compress;
        output = new Output(first, overwrite);
        file = begin(output);
    }

    @Override
    public void declare(Track track) {
        withFreeIds().declare(new Catalog.Channel(track, 0, 0));
    }

    @Override
    public void declare(DataType schema) {
        withFreeIds().declare(schema);
    }

    @Override
    public void write(Entry entry) {
        if (partStart >= 0 && parts.endsBefore(entry, file.size(), partStart)) {
            nextPart();
        }
        withFreeIds().write(entry);
        partStart = partStart < 0 ? entry.receiveTime() : partStart;
    }

    @Override
    public void attach(Extras.Attached attachment, byte[] content) {
        file.attach(attachment, content);
    }

    @Override
    public void note(Extras.Note note) {
        file.note(note.name(), note.values());
    }

    @Override
    public void addLosses(Map<String, Long> losses) {
        if (!losses.isEmpty() && !ended) {
            file.note(Mcap.LOSSES, losses);
        }
    }

    /** Stores why the recording ends early. */
    public void noteFailure(String reason) {
        if (!ended) {
            file.remark(Map.of(Mcap.FAILURE, reason));
        }
    }

    /** Hands the messages that wait to the operating system. */
    public void flush() {
        file.flush();
    }

    /** Waits until the disk has what was flushed. Any thread may call this. */
    public void sync() {
        output.sync();
    }

    /** By topic, the messages that are whole in the files. */
    public Map<String, Long> stored() {
        Map<String, Long> counts = new HashMap<>(storedEarlier);
        file.countStored(counts);
        return counts;
    }

    /** Any thread may call this. */
    @Override
    public List<Path> files() {
        return List.copyOf(files);
    }

    @Override
    public List<String> warnings() {
        return List.of();
    }

    @Override
    public void close() {
        if (!ended) {
            ended = true;
            file.close();
        }
    }

    private McapFile withFreeIds() {
        if (!file.hasFreeIds()) {
            nextPart();
        }
        return file;
    }

    private void nextPart() {
        file.flush();
        file.remark(Map.of(Mcap.CONTINUED, true));
        close();
        do {
            number++;
        } while (Files.exists(Parts.name(first, number), LinkOption.NOFOLLOW_LINKS));
        output = new Output(Parts.name(first, number), false);
        McapFile next = begin(output);
        file.countStored(storedEarlier);
        file = next;
        partStart = -1;
        ended = false;
    }

    /** A file that cannot even take a header is removed, as nobody could read it. */
    private McapFile begin(Output empty) {
        McapFile begun = new McapFile(empty, compress);
        try {
            begun.begin(profile, series, files.size());
        } catch (EcalException e) {
            empty.discard();
            throw e;
        }
        files.add(empty.path());
        return begun;
    }
}
