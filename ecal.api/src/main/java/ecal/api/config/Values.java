package ecal.api.config;

/** The value of every setting, and where each came from. Immutable. */
final class Values {
    static final String PROGRAM = "program";
    static final Values DEFAULTS = new Values(
            Keys.all().stream().map(Key::defaultValue).toArray(),
            Keys.all().stream().map(_ -> "default").toArray(String[]::new));

    private final Object[] values;
    private final String[] sources;

    private Values(Object[] values, String[] sources) {
        this.values = values;
        this.sources = sources;
    }

    @SuppressWarnings("unchecked") // Only with() stores, and it takes the key's own type.
    <T> T get(Key<T> key) {
        return (T) values[key.index()];
    }

    <T> Values with(Key<T> key, T value) {
        return with(key, value, PROGRAM);
    }

    <T> Values with(Key<T> key, T value, String source) {
        Values changed = new Values(values.clone(), sources.clone());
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
}
