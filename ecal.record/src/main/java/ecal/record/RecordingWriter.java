package ecal.record;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.record.io.Budget;
import ecal.record.model.Entry;
import ecal.record.model.Library;
import ecal.record.model.Nanos;
import ecal.record.model.Remarks;
import ecal.record.model.Sink;
import ecal.record.model.Track;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes a recording from code, such as a test's fixture or old data in a new type. It needs no running system. The
 * recording appears when the writer is closed. Thread-safe.
 *
 * {@snippet :
 * try (RecordingWriter writer = RecordingWriter.create(Path.of("fixture.mcap"), WriteOptions.defaults())) {
 *     writer.write("hello", Codec.string(), Instant.now(), "Good morning");
 * }
 * }
 */
public final class RecordingWriter implements AutoCloseable {
    private static final int MAX_HISTORY = 65_536;
    private static final Instant LAST_TIME = Nanos.toInstant(Long.MAX_VALUE);

    final Sink sink;
    final Remarks warnings = new Remarks();
    final Remarks damage = new Remarks();

    private final Destination destination;
    private final Map<String, Long> losses = new TreeMap<>();
    private final Map<String, Integer> histories = new HashMap<>();
    private final Map<String, Long> clocks = new HashMap<>();
    /** By the topic or the track that they stem from. */
    private final Map<Map.Entry<Object, DataType>, Track> tracks = new HashMap<>();

    /** The topics of each source that have come so far. */
    private final Map<Library, Set<String>> inherited = new WeakHashMap<>();

    private MemorySegment buffer = Arena.ofAuto().allocate(Long.BYTES, Long.BYTES);
    private long count;
    private boolean open = true;
    private @Nullable Written result;
    private @Nullable EcalException failure;

    RecordingWriter(Destination destination) {
        this.destination = destination;
        sink = destination.sink();
    }

    /**
     * Starts a recording.
     *
     * @param target an MCAP file if the name ends in {@code .mcap}, and otherwise the folder of a measurement
     * @param options compression, splitting and overwriting
     * @return the open writer
     * @throws EcalException if the target exists and may not be replaced, or cannot be written
     */
    public static RecordingWriter create(Path target, WriteOptions options) {
        return new RecordingWriter(new Stage(new Target(target, options), List.of(), ""));
    }

    /**
     * Makes a topic a state, as {@code history} does for a publisher.
     *
     * @param topic has no message yet
     * @param history how many of its last messages a late reader gets
     */
    public synchronized void latch(String topic, int history) {
        if (history < 1 || history > MAX_HISTORY || clocks.containsKey(topic)) {
            throw new IllegalArgumentException(
                    "Latch '" + topic + "' before its first message, with a history from 1 to " + MAX_HISTORY);
        }
        histories.put(topic, history);
    }

    /**
     * Adds a message. Its clock counts those of the topic, from 1.
     *
     * @param <T> the type of the value
     * @param topic not empty
     * @param codec gives the type and the bytes
     * @param time of sending and receiving, from 1970 to 2262; only in a measurement must a topic's times ascend
     * @param value the message
     * @throws EcalException if the disk fails; nothing is then left of the recording
     */
    public synchronized <T> void write(String topic, Codec<T> codec, Instant time, T value) {
        if (topic.isEmpty() || time.isBefore(Instant.EPOCH) || time.isAfter(LAST_TIME)) {
            throw new IllegalArgumentException(
                    "A message needs a topic and a time from 1970 to 2262, but has '" + topic + "' and " + time);
        }
        byte[] bytes = bytesOf(codec.encode(value));
        Track track = tracks.computeIfAbsent(
                Map.entry(topic, codec.type()),
                key -> Track.of(topic, key.getValue(), null, histories.getOrDefault(topic, 0)));
        long clock = clocks.getOrDefault(topic, 0L) + 1;
        write(new Entry(track, Nanos.of(time), Nanos.of(time), clock, 0, bytes, 0, bytes.length));
        clocks.put(topic, clock);
    }

    /**
     * Adds a message of another recording, unchanged. With the first come that recording's clock steps and what it says
     * that it lacks, and with the first of a topic its count of losses.
     *
     * @param message keeps its channel, times, clock and filter id
     */
    public synchronized void write(Message<?> message) {
        inherit(message.channel());
        write(message.entry);
    }

    /**
     * Adds a message of another recording, with another value.
     *
     * @param <T> the type of the value
     * @param message keeps its topic, publisher, times, clock and filter id
     * @param codec gives the new type and the bytes
     * @param value replaces that of the message
     */
    public synchronized <T> void write(Message<?> message, Codec<T> codec, T value) {
        byte[] bytes = bytesOf(codec.encode(value));
        inherit(message.channel());
        Entry old = message.entry;
        Track was = old.track();
        Track track = tracks.computeIfAbsent(
                Map.entry(was, codec.type()),
                key -> Track.of(was.topic(), key.getValue(), was.publisher().orElse(null), was.history()));
        write(new Entry(track, old.receiveTime(), old.sendTime(), old.clock(), old.filterId(), bytes, 0, bytes.length));
    }

    /**
     * Completes the recording, waits until the disk has it, and closes the writer. Idempotent.
     *
     * @return what was written
     * @throws EcalException if writing has failed, now or earlier
     * @throws IllegalStateException if the recording was discarded
     */
    public synchronized Written finish() {
        if (result == null) {
            attempt(() -> {
                sink.close();
                sink.warnings().forEach(warnings::add);
                result = new Written(destination.complete(), count, losses, warnings.list(), damage.list());
            });
            open = false;
        }
        return Objects.requireNonNull(result);
    }

    /** Closes the writer, and leaves nothing of an unfinished recording. One that it would have replaced stays. */
    public synchronized void discard() {
        if (open) {
            open = false;
            destination.abandon();
        }
    }

    /** Does what {@link #finish()} does, unless the recording was discarded. */
    @Override
    public synchronized void close() {
        if (open || failure != null) {
            finish();
        }
    }

    synchronized void write(Entry entry) {
        attempt(() -> sink.write(entry));
        count++;
    }

    synchronized void addLosses(Map<String, Long> more) {
        attempt(() -> sink.addLosses(more));
        more.forEach((topic, lost) -> losses.merge(topic, lost, Long::sum));
    }

    /** A failure ends the recording, so that one with a hole cannot pass for whole. */
    synchronized void attempt(Runnable step) {
        if (failure != null) {
            throw new EcalException(String.valueOf(failure.getMessage()), failure);
        }
        if (!open) {
            throw new IllegalStateException("The recording's writer is closed");
        }
        try {
            step.run();
        } catch (EcalException e) {
            failure = destination.explain(e);
            discard();
            throw failure;
        }
    }

    private void inherit(Channel channel) {
        Library source = channel.library;
        Set<String> topics = inherited.computeIfAbsent(source, _ -> {
            attempt(() -> {
                source.lacks().forEach(sink::addLack);
                source.steps().forEach(sink::addStep);
            });
            source.lacks().forEach(warnings::add);
            return new HashSet<>();
        });
        if (topics.add(channel.topic()) && source.losses().containsKey(channel.topic())) {
            addLosses(Map.of(channel.topic(), source.losses().getOrDefault(channel.topic(), 0L)));
        }
    }

    /** Codecs write into aligned memory. */
    private byte[] bytesOf(PayloadWriter writer) {
        long size = writer.size();
        if (size < 0 || size > Budget.LARGEST) {
            throw new IllegalArgumentException(
                    "A message of " + size + " bytes is beyond the " + Budget.LARGEST + " that this heap allows");
        }
        buffer = size > buffer.byteSize() ? Arena.ofAuto().allocate(size, Long.BYTES) : buffer;
        if (!writer.writeFull(buffer.asSlice(0, size))) {
            throw new IllegalArgumentException("The codec has declined to write the value");
        }
        return buffer.asSlice(0, size).toArray(JAVA_BYTE);
    }
}
