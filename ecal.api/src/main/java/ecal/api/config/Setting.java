package ecal.api.config;

import ecal.api.internal.configfile.Findings;

/** One value of an effective configuration, and where it came from. Immutable. */
public final class Setting {
    private final String key;
    private final String value;
    private final String source;

    Setting(String key, String value, String source) {
        this.key = key;
        this.value = value;
        this.source = source;
    }

    /** {@return the path in {@code ecal.yaml}, such as {@code registration.loopback}} */
    public String key() {
        return key;
    }

    /** {@return the value as {@link Configuration#set} takes it} It is not escaped for display. */
    public String value() {
        return value;
    }

    /**
     * {@return where the value came from} That is {@code default}, {@code eCAL 5 default}, a file and a line as in
     * {@code /etc/ecal/ecal.yaml:12}, {@code property} or {@code program}.
     */
    public String source() {
        return source;
    }

    /** {@return key, value and source on one line, with control characters escaped} */
    @Override
    public String toString() {
        return Findings.printable(key + " = " + (value.isEmpty() ? "\"\"" : value) + "  (" + source + ")");
    }
}
