package ecal.record.mcap;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.record.io.Output;
import ecal.record.model.Entry;
import ecal.record.model.Extras;
import ecal.record.model.Latches;
import ecal.record.model.Parts;
import ecal.record.model.Sink;
import ecal.record.model.Timeline;
import ecal.record.model.Track;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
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
    private final Latches latches = new Latches();
    /** The steps that wait for the first message after them, so that each is noted in the right part. */
    private final Queue<Timeline.Step> steps = new PriorityQueue<>(Comparator.comparingLong(Timeline.Step::time));

    private final List<String> lacks = new ArrayList<>();
    private volatile Output output;
    private McapFile file;
    private int number;
    /** The receive time of the part's first message, moved on by the clock's leaps since. */
    private long partStart = -1;
    /** What the repeats take of the part, which does not count towards its size. */
    private long repeatedBytes;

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
        withFreeIds().declare(new Catalog.Channel(track, 0, 0, false));
    }

    @Override
    public void declare(DataType schema) {
        withFreeIds().declare(schema);
    }

    @Override
    public void write(Entry entry) {
        long time = entry.receiveTime();
        while (!steps.isEmpty() && steps.element().time() <= time) {
            partStart += partStart < 0 ? 0 : steps.element().leap();
            noteStep(steps.remove());
        }
        if (partStart >= 0 && parts.endsBefore(entry, file.size() - repeatedBytes, time - partStart)) {
            nextPart();
        }
        withFreeIds();
        if (partStart < 0) {
            partStart = time;
            repeatState(time);
        }
        file.write(entry, false);
        if (parts.splits()) {
            latches.take(entry);
        }
    }

    @Override
    public void addStep(Timeline.Step step) {
        steps.add(step);
    }

    @Override
    public void addLack(String lack) {
        lacks.add(lack);
        file.remark(Map.of(Mcap.LACK, lack));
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
        return latches.warnings();
    }

    @Override
    public void close() {
        if (!ended) {
            try {
                // Each step that no message has followed still belongs to the last part.
                steps.forEach(this::noteStep);
            } finally {
                endPart();
            }
        }
    }

    private void endPart() {
        ended = true;
        file.close();
    }

    private void noteStep(Timeline.Step step) {
        file.remark(Map.of(Mcap.STEP, step.size(), Mcap.STEP_TIME, step.time(), Mcap.STEP_LEAP, step.leap()));
    }

    private void repeatState(long time) {
        List<Entry> state = latches.entries();
        repeatedBytes = 0;
        if (!state.isEmpty()) {
            long before = file.size();
            state.forEach(entry -> file.write(entry.at(time), true));
            file.flush();
            repeatedBytes = file.size() - before;
        }
        latches.warnings().forEach(lack -> file.remark(Map.of(Mcap.LACK, lack)));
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
        endPart();
        do {
            number++;
        } while (Files.exists(Parts.name(first, number), LinkOption.NOFOLLOW_LINKS));
        output = new Output(Parts.name(first, number), false);
        McapFile next = begin(output);
        file.countStored(storedEarlier);
        file = next;
        partStart = -1;
        ended = false;
        lacks.forEach(lack -> file.remark(Map.of(Mcap.LACK, lack)));
    }

    /** A file that cannot even take a header is removed, as nobody could read it. */
    private McapFile begin(Output empty) {
        McapFile begun = new McapFile(empty, compress);
        try {
            begun.begin(profile, Map.of(Mcap.SERIES, series, Mcap.PART, files.size(), Mcap.NUMBER, number));
            empty.takeName();
        } catch (EcalException e) {
            empty.discard();
            throw e;
        }
        files.add(empty.path());
        return begun;
    }
}
