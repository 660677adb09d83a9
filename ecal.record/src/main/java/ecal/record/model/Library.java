package ecal.record.model;

import ecal.api.core.EcalException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The files of one recording, taken together. Immutable. */
public final class Library {
    private static final double FIRST_LOOK_BACK = 1e9;

    private final List<Contents> files;
    private final Map<Track, Long> tracks = new LinkedHashMap<>();
    private final Map<String, Long> losses = new TreeMap<>();

    /** The tracks whose publisher is in several recordings. */
    private final Set<Track> shared = Collections.newSetFromMap(new IdentityHashMap<>());

    private final Timeline timeline;
    private final OptionalLong start;

    public Library(List<Contents> files) {
        this.files = List.copyOf(files);
        Set<String> parts =
                files.stream().map(file -> file.series + "/" + file.part).collect(Collectors.toSet());
        for (Contents file : files) {
            file.followsPart = parts.contains(file.series + "/" + (file.part - 1));
            file.tracks.forEach((track, count) -> tracks.merge(
                    track, count - (file.followsPart ? file.repeats.getOrDefault(track, 0L) : 0), Contents::sum));
            file.losses.forEach((topic, count) -> losses.merge(topic, count, Contents::sum));
        }
        start = all(file -> file.runs).stream().mapToLong(Run::start).min();
        findShared();
        Set<String> stepped = files.stream()
                .filter(file -> !file.steps.isEmpty())
                .map(file -> file.series)
                .collect(Collectors.toSet());
        timeline = Timeline.of(
                steps(),
                files.stream()
                        .filter(file -> !stepped.isEmpty() && !stepped.contains(file.series) && !file.runs.isEmpty())
                        .map(file -> new Timeline.Span(
                                file.runs.stream().mapToLong(Run::start).min().orElseThrow(),
                                file.runs.stream().mapToLong(Run::end).max().orElseThrow()))
                        .toList());
    }

    private void findShared() {
        Set<String> parts = new HashSet<>();
        Map<List<String>, Set<String>> recordings = new HashMap<>();
        for (Contents file : files) {
            // A copy of a file counts as another recording.
            String recording = file.series.isEmpty() || parts.add(file.series + "/" + file.part)
                    ? file.series
                    : file.file.toString();
            file.tracks
                    .keySet()
                    .forEach(track -> recordings
                            .computeIfAbsent(Copies.source(track), _ -> new HashSet<>())
                            .add(recording));
        }
        tracks.keySet().stream()
                .filter(track -> !track.publisherKey().isEmpty()
                        && recordings
                                        .getOrDefault(Copies.source(track), Set.of())
                                        .size()
                                > 1)
                .forEach(shared::add);
    }

    public boolean hasCopies() {
        return !shared.isEmpty();
    }

    public List<Timeline.Step> steps() {
        return all(file -> file.steps).stream()
                .distinct()
                .sorted(Comparator.comparingLong(Timeline.Step::time))
                .toList();
    }

    public Timeline timeline() {
        return timeline;
    }

    public <T> List<T> all(Function<Contents, Collection<T>> part) {
        return files.stream().map(part).flatMap(Collection::stream).toList();
    }

    /** With the number of their messages. */
    public Map<Track, Long> tracks() {
        return Collections.unmodifiableMap(tracks);
    }

    public List<Track> tracks(Filter filter) {
        return tracks.keySet().stream()
                .filter(track -> filter.admits(track.topic()))
                .toList();
    }

    /** By topic, the messages that the recorder missed. */
    public Map<String, Long> losses() {
        return Collections.unmodifiableMap(losses);
    }

    /** A warning for each split recording that is here only in part. */
    public List<String> missingParts() {
        return files.stream()
                .filter(file -> !file.series.isEmpty())
                .collect(Collectors.groupingBy(file -> file.series, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(parts -> parts.stream()
                                .mapToLong(file -> file.part + (file.continued ? 2L : 1L))
                                .max()
                                .orElse(0)
                        > parts.stream().map(file -> file.part).distinct().count())
                .map(parts -> parts.getFirst().file
                        + " belongs to a split recording of which parts are missing or were not named")
                .toList();
    }

    /** What a recording that is made from this one has to say that it lacks. */
    public List<String> lacks() {
        Stream<String> cutOff = files.stream().filter(file -> file.cutOff).map(file -> file.file + " is cut off");
        return Stream.concat(
                        all(file -> file.lacks).stream(),
                        Stream.concat(missingParts().stream(), cutOff).map(lack -> "Its source " + lack))
                .distinct()
                .toList();
    }

    /** Whether a recorder's times run ahead since a step back, while those of a later one may not. */
    public boolean mayBeSkewed() {
        return files.stream().map(file -> file.series).distinct().count() > 1
                && steps().stream().anyMatch(step -> step.size() < 0);
    }

    /** The MCAP profile that all files have, or an empty text. */
    public String profile() {
        List<String> profiles = all(file -> List.of(file.profile));
        return profiles.stream().distinct().count() == 1 ? profiles.getFirst() : "";
    }

    /** Empty without messages. */
    public OptionalLong start() {
        return start;
    }

    public OptionalLong end() {
        return all(file -> file.runs).stream().mapToLong(Run::end).max();
    }

    public Merge read(Filter filter, Consumer<? super EcalException> onDamage) {
        return read(tracks(filter), filter.from(), filter.until(), onDamage);
    }

    /** Starts with the latched messages from before the filter's start, as if they were received then. */
    public Merge readWithState(Filter filter, Consumer<? super EcalException> onDamage, Remarks warnings) {
        Merge merge = read(filter, onDamage);
        long length = filter.from() > filter.until() ? 0 : Math.max(0, filter.from()) - start().orElse(Long.MAX_VALUE);
        List<Track> open = new ArrayList<>(tracks(filter));
        open.removeIf(track -> track.history() == 0);
        List<Entry> state = new ArrayList<>();
        // Ever further back, so that a topic that is often sent does not have the whole recording read.
        for (double span = FIRST_LOOK_BACK; length > 0 && !open.isEmpty(); span *= 4) {
            Latches latches = new Latches();
            Merge earlier = read(
                    open, filter.from() - (long) Math.min(span, length + FIRST_LOOK_BACK), filter.from() - 1, onDamage);
            for (Entry entry = earlier.next(); entry != null; entry = earlier.next()) {
                latches.take(entry);
            }
            boolean last = span > length;
            latches.entries().stream()
                    .filter(entry -> last || latches.isFull(entry.track()))
                    .forEach(state::add);
            latches.warnings().forEach(warnings::add);
            open.removeIf(track -> last || latches.isFull(track));
        }
        state.sort(Comparator.comparingLong(Entry::receiveTime));
        state.forEach(entry -> merge.lead(entry.at(filter.from())));
        return merge;
    }

    private Merge read(List<Track> selected, long from, long until, Consumer<? super EcalException> onDamage) {
        // All files share their tracks, and this is asked for each message.
        Set<Track> wanted = Collections.newSetFromMap(new IdentityHashMap<>());
        wanted.addAll(selected);
        return new Merge(files, wanted::contains, from, until, new Copies(shared), onDamage);
    }
}
