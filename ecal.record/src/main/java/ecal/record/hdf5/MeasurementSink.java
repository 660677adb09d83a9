package ecal.record.hdf5;

import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.record.io.Budget;
import ecal.record.io.Failures;
import ecal.record.io.Output;
import ecal.record.io.Packet;
import ecal.record.model.Entry;
import ecal.record.model.Extras;
import ecal.record.model.Nanos;
import ecal.record.model.Parts;
import ecal.record.model.Sink;
import ecal.record.model.Timeline;
import ecal.record.model.Track;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Writes the folder of a {@link Measurement}. A file has one type for each topic and 64 KiB of topic names, so tracks that
 * cannot share one go to several lanes of files, which are written side by side.
 */
public final class MeasurementSink implements Sink {
    private static final int MAX_LANES = 64;
    /** Bounds the rows and names that wait in memory for the end of their files, at about 400 bytes each. */
    private static final long MOST_WAITING = Math.min(250_000, Budget.SHARE / 400);

    private final Path folder;
    private final Path first;
    private final Parts parts;
    private final boolean keepTies;
    private final List<Lane> lanes = new ArrayList<>();
    private final Map<Track, Lane> laneOf = new HashMap<>();
    /** The last receive time of each topic, in microseconds. */
    private final Map<String, Long> lastTimes = new HashMap<>();

    /** The same in nanoseconds, before ties were moved. */
    private final Map<String, Long> lastGiven = new HashMap<>();

    private final List<Path> files = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private final List<String> lacks = new ArrayList<>();
    private byte[] description = {};
    private long nextEntry;
    private long ties;

    private static final class Lane {
        final Map<String, DataType> types = new HashMap<>();
        int nameBytes;
        MeasurementFile file;

        Lane(MeasurementFile file) {
            this.file = file;
        }

        boolean admits(String topic, DataType type, int bytes) {
            return types.containsKey(topic)
                    ? type.equals(types.get(topic))
                    : nameBytes + bytes <= Hdf5Writer.MAX_ATTRIBUTE_BYTES;
        }
    }

    /** The folder is empty. {@code name} is the one that it will have. */
    public MeasurementSink(Path folder, String name, Parts parts, boolean keepTies) {
        this.folder = folder;
        this.parts = parts;
        this.keepTies = keepTies;
        first = folder.resolve("data/data" + Measurement.SUFFIX);
        save(name + Measurement.MARKER, new byte[] {' '});

        lanes.add(new Lane(newFile()));
    }

    @Override
    public void declare(Track track) {
        lane(track).file.declare(track.topic(), track.type());
    }

    @Override
    public void declare(DataType schema) {
        warnings.add("A measurement cannot hold schemas that no channel uses; they are left out");
    }

    @Override
    public void write(Entry entry) {
        if (entry.receiveTime() < lastGiven.getOrDefault(entry.track().topic(), 0L)) {
            throw new IllegalArgumentException(
                    "In a measurement, the times of '" + entry.track().topic() + "' must not go back");
        }
        Lane lane = lane(entry.track());
        lastGiven.put(entry.track().topic(), entry.receiveTime());
        if (lane.file.endsBefore(entry, parts, MOST_WAITING / lanes.size())) {
            MeasurementFile full = lane.file;
            lane.file = newFile();
            full.close();
        }
        // Payloads and tables share their names.
        while (lastTimes.containsKey(Long.toString(nextEntry))) {
            nextEntry++;
        }
        String topic = entry.track().topic();
        long time = Nanos.toMicros(entry.receiveTime());
        long last = lastTimes.getOrDefault(topic, -1L);
        if (time <= last) {
            ties++;
            time = keepTies ? time : last + 1;
        }
        lastTimes.put(topic, time);
        lane.file.write(entry, nextEntry++, time);
    }

    @Override
    public void attach(Extras.Attached attachment, byte[] content) {
        if (Measurement.DOCUMENTS.getFirst().equals(attachment.name())) {
            description = content;
        } else if (Measurement.DOCUMENTS.contains(attachment.name())) {
            save(attachment.name(), content);
        } else {
            warnings.add("A measurement cannot hold attachments; they are left out");
        }
    }

    @Override
    public void note(Extras.Note note) {
        warnings.add("A measurement cannot hold metadata; it is left out");
    }

    @Override
    public void addLosses(Map<String, Long> losses) {
        if (!losses.isEmpty()) {
            warnings.add("A measurement cannot hold the counts of lost messages; they are left out");
        }
    }

    @Override
    public void addStep(Timeline.Step step) {
        warnings.add("A measurement cannot hold the steps of the clock; a player will wait through one ahead");
    }

    @Override
    public void addLack(String lack) {
        lacks.add(lack);
    }

    @Override
    public List<Path> files() {
        return List.copyOf(files);
    }

    @Override
    public List<String> warnings() {
        List<String> all = new ArrayList<>(warnings);
        if (ties > 0) {
            all.add(
                    ties
                            + (keepTies
                                    ? " messages have the receive time of another on their topic; native eCAL up to 6.1.1 skips them"
                                    : " receive times were moved on by microseconds, because native eCAL reads only one message for each topic and time"));
        }
        return all;
    }

    @Override
    public void close() {
        if (!lanes.isEmpty()) {
            closeLanes();
            Packet text = new Packet().bytes(description);
            lacks.forEach(lack -> text.bytes(("\n" + Measurement.LACK + lack.replace('\n', ' ')).getBytes(UTF_8)));
            save(Measurement.DOCUMENTS.getFirst(), Arrays.copyOf(text.array(), text.size()));
        }
    }

    private void closeLanes() {
        if (!lanes.isEmpty()) {
            try {
                lanes.removeLast().file.close();
            } finally {
                closeLanes();
            }
        }
    }

    private Lane lane(Track track) {
        if (track.history() > 0) {
            warnings.add("A measurement cannot say that a topic is latched, so a late reader misses its state");
        }
        return laneOf.computeIfAbsent(track, _ -> assign(track.topic(), track.type()));
    }

    private Lane assign(String topic, DataType type) {
        int bytes = Measurement.escape(topic).length() + 1;
        if (topic.isEmpty()
                || Math.max(bytes, Measurement.joinType(type).getBytes(UTF_8).length)
                        > Hdf5Writer.MAX_ATTRIBUTE_BYTES) {
            throw new EcalException(
                    "A measurement cannot hold a topic with an empty name, or with a name or type name of 64 KiB; exclude it");
        }
        if (!lastTimes.containsKey(topic) && topic.matches("\\d{1,18}") && Long.parseLong(topic) < nextEntry) {
            throw new IllegalArgumentException(
                    "In a measurement, a topic with a number for its name, such as '" + topic + "', must come first");
        }
        if (lanes.stream().anyMatch(other -> !type.equals(other.types.getOrDefault(topic, type)))) {
            warnings.add("'" + topic
                    + "' has several types, each in a file of its own; native eCAL plays all with one of them");
        }
        if (type.descriptorSize() > Hdf5Writer.MAX_ATTRIBUTE_BYTES) {
            warnings.add("The descriptor of '" + topic
                    + "' is too large for version 5, and is stored where only this library finds it");
        }
        Lane lane = lanes.stream()
                .filter(other -> other.admits(topic, type, bytes))
                .findFirst()
                .orElseGet(this::newLane);
        lane.nameBytes += lane.types.put(topic, type) == null ? bytes : 0;
        lastTimes.putIfAbsent(topic, -1L);
        return lane;
    }

    private Lane newLane() {
        if (lanes.size() == MAX_LANES) {
            throw new EcalException("A measurement can hold " + MAX_LANES
                    + " types of one topic and 4 MiB of topic names; select fewer topics");
        }
        lanes.add(new Lane(newFile()));
        return lanes.getLast();
    }

    private MeasurementFile newFile() {
        files.add(withFolder(Parts.name(first, files.size())));
        return new MeasurementFile(files.getLast());
    }

    private void save(String name, byte[] content) {
        try (Output output = new Output(withFolder(folder.resolve(name)), true)) {
            output.write(content, 0, content.length);
            output.takeName();
        }
    }

    private static Path withFolder(Path file) {
        try {
            Files.createDirectories(Objects.requireNonNull(file.getParent()));
            return file;
        } catch (IOException e) {
            throw Failures.writing(file, e);
        }
    }
}
