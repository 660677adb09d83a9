package ecal.record.model;

import ecal.api.core.EcalException;
import java.util.Collection;
import java.util.Collections;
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

/** The files of one recording, taken together. Immutable. */
public final class Library {
    private final List<Contents> files;
    private final Map<Track, Long> tracks = new LinkedHashMap<>();
    private final Map<String, Long> losses = new TreeMap<>();

    public Library(List<Contents> files) {
        this.files = List.copyOf(files);
        for (Contents file : files) {
            file.tracks.forEach((track, count) -> tracks.merge(track, count, Contents::sum));
            file.losses.forEach((topic, count) -> losses.merge(topic, count, Contents::sum));
        }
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

    /** The MCAP profile that all files have, or an empty text. */
    public String profile() {
        List<String> profiles = all(file -> List.of(file.profile));
        return profiles.stream().distinct().count() == 1 ? profiles.getFirst() : "";
    }

    /** Empty without messages. */
    public OptionalLong start() {
        return all(file -> file.runs).stream().mapToLong(Run::start).min();
    }

    public OptionalLong end() {
        return all(file -> file.runs).stream().mapToLong(Run::end).max();
    }

    public Merge read(Filter filter, Consumer<? super EcalException> onDamage) {
        // All files share their tracks, and this is asked for each message.
        Set<Track> wanted = Collections.newSetFromMap(new IdentityHashMap<>());
        wanted.addAll(tracks(filter));
        return new Merge(files, wanted::contains, filter.from(), filter.until(), onDamage);
    }
}
