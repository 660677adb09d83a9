package ecal.record;

import ecal.api.codec.Decoder;
import ecal.api.core.EcalException;
import ecal.record.io.Inputs;
import ecal.record.model.Contents;
import ecal.record.model.Entry;
import ecal.record.model.Extras;
import ecal.record.model.Filter;
import ecal.record.model.Holes;
import ecal.record.model.Library;
import ecal.record.model.Merge;
import ecal.record.model.Nanos;
import ecal.record.model.Sink;
import ecal.record.model.Timeline;
import ecal.record.model.Track;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * MCAP files and eCAL's HDF5 measurements, open for reading as one. Thread-safe; each stream is for one thread.
 *
 * {@snippet :
 * try (Recording drive = Recording.open(Path.of("drive.mcap"))) {
 *     drive.messages(Selection.topics("hello"), Codec.string())
 *             .forEach(message -> System.out.println(message.receiveTime() + " " + message.value()));
 * }
 * }
 */
public final class Recording implements AutoCloseable {
    static final String NOTHING_SELECTED = "None of the recording's topics is selected";

    private static final String SKEWED =
            "A clock stepped back during one of these recordings, whose times are ahead by that from then on. Messages of the others may be out of order with it";

    final Library library;

    private final Inputs inputs;
    private final IdentityHashMap<Track, Channel> channels = new IdentityHashMap<>();

    private Recording(Inputs inputs, Library library) {
        this.inputs = inputs;
        this.library = library;
        library.tracks().forEach((track, count) -> channels.put(track, new Channel(library, track, count)));
    }

    /**
     * Opens recordings. A file that is cut off is read as far as it is whole.
     *
     * @param paths each an MCAP or HDF5 file; or a folder or its {@code .ecalmeas} file, which stand for all such files below
     * @return their messages, merged by receive time
     * @throws EcalException if a path holds nothing that can be read
     */
    public static Recording open(Path... paths) {
        if (paths.length == 0) {
            throw new IllegalArgumentException("A recording needs at least one path");
        }
        Inputs inputs = new Inputs();
        try {
            return new Recording(inputs, Sources.open(List.of(paths), inputs));
        } catch (RuntimeException | Error e) {
            inputs.close();
            throw e;
        }
    }

    /** {@return the files that it consists of} */
    public List<Path> files() {
        return library.all(file -> List.of(file.file));
    }

    /** {@return the channels, also those without messages} */
    public List<Channel> channels() {
        return library.tracks().keySet().stream().map(this::channel).toList();
    }

    /** {@return the number of messages on all channels} */
    public long messageCount() {
        return library.tracks().values().stream().reduce(0L, Contents::sum);
    }

    /** {@return the earliest receive time, or the epoch if there is no message} */
    public Instant start() {
        return Nanos.toInstant(library.start().orElse(0));
    }

    /** {@return the latest receive time, or the epoch if there is no message} */
    public Instant end() {
        return Nanos.toInstant(library.end().orElse(0));
    }

    /** {@return the steps of the recorder's clock, in order} Other recorders than this library's do not say. */
    public List<ClockStep> clockSteps() {
        return library.steps().stream()
                .map(step -> new ClockStep(Nanos.toInstant(step.time()), Duration.ofNanos(step.size())))
                .toList();
    }

    /**
     * {@return how long after the start a receive time is, without the clock's steps}
     *
     * @param time {@link #end()} gives the recording's length
     */
    public Duration elapsed(Instant time) {
        Timeline timeline = library.timeline();
        return Duration.ofNanos(timeline.steady(Nanos.of(time))).minusNanos(timeline.steady(Nanos.of(start())));
    }

    /**
     * {@return the receive time that is some way into the recording, without the clock's steps}
     *
     * @param elapsed since the start
     */
    public Instant after(Duration elapsed) {
        Timeline timeline = library.timeline();
        Instant steady = Nanos.toInstant(timeline.steady(Nanos.of(start()))).plusNanos(Nanos.of(elapsed));
        return Nanos.toInstant(timeline.receiveTime(Nanos.of(steady)));
    }

    /** {@return by topic, how many messages the recorder missed} Other recorders than this library's do not say. */
    public Map<String, Long> losses() {
        return library.losses();
    }

    /** {@return the embedded files} */
    public List<Attachment> attachments() {
        return library.all(file -> file.attachments).stream()
                .map(Attachment::new)
                .toList();
    }

    /** {@return the metadata records, other than this library's own} */
    public List<Metadata> metadata() {
        return library.all(file -> file.notes).stream()
                .map(note -> new Metadata(note.name(), note.values()))
                .toList();
    }

    /** {@return what a reader should know, such as that a file is cut off} */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(flaws());
        if (library.hasCopies()) {
            warnings.add(
                    "Several files have the same publishers. A message that two of them hold is counted twice, but read once");
        }
        return List.copyOf(warnings);
    }

    /** {@return the parts that opening has found unreadable} More may show when the messages are read. */
    public List<String> damage() {
        return library.all(file -> file.damage).stream()
                .map(problem -> String.valueOf(problem.getMessage()))
                .toList();
    }

    /**
     * Reads messages in the order of their receive times, as the stream asks for them. Equal times keep their order.
     *
     * @param <T> the type of the values
     * @param selection the topics, and the times to seek to and to end at
     * @param decoder any codec; {@code Codec.bytes()} takes every type
     * @return a stream that needs no closing
     * @throws EcalException here or from the stream, if a part of the recording is damaged
     */
    public <T> Stream<Message<T>> messages(Selection selection, Decoder<T> decoder) {
        return messages(selection, decoder, damage -> {
            throw damage;
        });
    }

    /**
     * Reads messages as {@link #messages(Selection, Decoder)} does, but goes on past damage.
     *
     * @param <T> the type of the values
     * @param selection the topics, and the times to seek to and to end at
     * @param decoder any codec
     * @param onDamage hears of each part that is left out
     * @return a stream that needs no closing
     */
    public <T> Stream<Message<T>> messages(
            Selection selection, Decoder<T> decoder, Consumer<? super EcalException> onDamage) {
        inputs.checkOpen();
        Decoding<T> decoding = new Decoding<>(Objects.requireNonNull(decoder, "decoder"));
        Merge merge = library.read(selection.filter, Objects.requireNonNull(onDamage, "onDamage"));
        return StreamSupport.stream(
                new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.ORDERED | Spliterator.NONNULL) {
                    @Override
                    public boolean tryAdvance(Consumer<? super Message<T>> action) {
                        inputs.checkOpen();
                        Entry entry = merge.next();
                        if (entry != null) {
                            action.accept(new Message<>(channel(entry.track()), entry.detached(), decoding));
                        }
                        return entry != null;
                    }
                },
                false);
    }

    /**
     * Writes messages to a new recording, with their channels and all that the format can hold besides. That converts, merges,
     * cuts and repairs: what is damaged is left out and named in the result. The target appears only once it is complete. A cut starts
     * with the latched messages from before it.
     *
     * @param target an MCAP file if the name ends in {@code .mcap}, and otherwise the folder of a measurement of version 5
     * @param selection the messages to keep
     * @param options compression and splitting
     * @return what was written, and what was not
     * @throws EcalException if the target exists and may not be replaced, if writing fails, or on an interrupt
     */
    public Written export(Path target, Selection selection, WriteOptions options) {
        inputs.checkOpen();
        RecordingWriter writer =
                new RecordingWriter(new Stage(new Target(target, options), files(), library.profile()));
        try {
            flaws().forEach(writer.warnings::add);
            if (library.tracks(selection.filter).isEmpty() && !library.tracks().isEmpty()) {
                writer.warnings.add(NOTHING_SELECTED);
            }
            writer.attempt(() -> copyExtras(selection.filter, writer));
            copyMessages(selection.filter, writer);
            return writer.finish();
        } finally {
            writer.discard();
        }
    }

    /** Closes the files. Idempotent. Streams and players that still read them fail. */
    @Override
    public void close() {
        inputs.close();
    }

    private List<String> flaws() {
        return Stream.of(
                        library.all(file -> file.warnings),
                        library.all(file -> file.lacks.stream()
                                .map(lack -> file.file + " says: " + lack)
                                .toList()),
                        library.missingParts(),
                        library.mayBeSkewed() ? List.of(SKEWED) : List.<String>of())
                .flatMap(List::stream)
                .toList();
    }

    private void copyExtras(Filter filter, RecordingWriter writer) {
        Sink sink = writer.sink;
        library.lacks().forEach(sink::addLack);
        library.steps().stream()
                .filter(step -> step.time() > filter.from() && step.time() <= filter.until())
                .forEach(sink::addStep);
        library.tracks(filter).forEach(sink::declare);
        library.all(file -> file.spareSchemas).forEach(sink::declare);
        library.all(file -> file.notes).forEach(sink::note);
        for (Extras.Attached attachment : library.all(file -> file.attachments)) {
            byte[] content;
            try {
                content = attachment.content().get();
            } catch (EcalException e) {
                writer.damage.add(e);
                continue;
            }
            sink.attach(attachment, content);
        }
    }

    private void copyMessages(Filter filter, RecordingWriter writer) {
        Holes holes = new Holes(library.losses().keySet());
        Merge merge = library.readWithState(filter, writer.damage::add, writer.warnings);
        for (Entry entry = merge.next(); entry != null; entry = merge.next()) {
            if (Thread.currentThread().isInterrupted()) {
                throw new EcalException("The export was interrupted, and has written nothing");
            }
            writer.write(entry);
            holes.take(entry);
        }
        Map<String, Long> losses = new TreeMap<>(library.losses());
        losses.keySet().removeIf(topic -> !filter.admits(topic));
        if (filter.from() > library.start().orElse(0)
                || filter.until() < library.end().orElse(0)) {
            // The source does not say when it lost them.
            losses.replaceAll((topic, count) -> Math.min(count, holes.of(topic)));
            losses.values().removeIf(count -> count == 0);
        }
        writer.addLosses(losses);
        if (!writer.damage.list().isEmpty()) {
            writer.attempt(() -> writer.sink.addLack("Parts of its source were unreadable, and are left out"));
        }
    }

    private Channel channel(Track track) {
        return Objects.requireNonNull(channels.get(track));
    }
}
