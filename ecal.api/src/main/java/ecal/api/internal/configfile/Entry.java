package ecal.api.internal.configfile;

/**
 * A key as a file has it. The entries of a section follow the section's own.
 *
 * @param key the names of its sections and its own, joined by dots
 * @param text the value; a list reads {@code [a, b]}
 * @param place the file and the line
 */
public record Entry(String key, Form form, String text, String place) {
    /** What stands after the key. */
    public enum Form {
        NOTHING,
        VALUE,
        LIST,
        SECTION
    }
}
