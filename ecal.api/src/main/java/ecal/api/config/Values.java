package ecal.api.config;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The value of every setting, and where each came from. Immutable. */
final class Values {
    static final String PROGRAM = "program";
    static final String PROPERTY = "property";
    static final Values DEFAULTS = new Values(
            Keys.all().stream().map(Key::defaultValue).toArray(),
            Keys.all().stream().map(_ -> "default").toArray(String[]::new),
            new Origin(Optional.empty(), List.of()));

    private final Object[] values;
    private final String[] sources;
    private final Origin origin;

    private Values(Object[] values, String[] sources, Origin origin) {
        this.values = values;
        this.sources = sources;
        this.origin = origin;
    }

    /** The file that was loaded, and what was doubtful in loading. */
    record Origin(Optional<Path> file, List<String> warnings) {}

    Origin origin() {
        return origin;
    }

    Values loadedFrom(Origin loaded) {
        return new Values(values, sources, loaded);
    }

    <T> Setting setting(Key<T> key) {
        return new Setting(key.name(), key.type().printer().apply(get(key)), sources[key.index()]);
    }

    /** The settings of one section of the file, with this library's own for that section. */
    List<Setting> section(String name) {
        return Keys.all().stream()
                .filter(key -> key.name().startsWith(name + ".") || key.name().startsWith("java." + name + "."))
                .map(this::setting)
                .toList();
    }

    @SuppressWarnings("unchecked") // Only with() stores, and it takes the key's own type.
    <T> T get(Key<T> key) {
        return (T) values[key.index()];
    }

    <T> Values with(Key<T> key, T value) {
        return with(key, value, PROGRAM);
    }

    <T> Values with(Key<T> key, T value, String source) {
        Values changed = new Values(values.clone(), sources.clone(), origin);
        changed.values[key.index()] = key.check(value);
        changed.sources[key.index()] = source;
        return changed;
    }

    <T> Values withText(Key<T> key, String text, String source) {
        return with(key, key.parse(text), source);
    }

    boolean isSet(Key<?> key) {
        return !sources[key.index()].equals(DEFAULTS.sources[key.index()]);
    }

    boolean isFromFile(Key<?> key) {
        return isSet(key) && !List.of(PROGRAM, PROPERTY).contains(sources[key.index()]);
    }

    /** The file that comes with eCAL spells out every default, which is nobody's choice. */
    boolean isChosen(Key<?> key) {
        return isSet(key) && !(isFromFile(key) && key.defaultValue().equals(get(key)));
    }
}
