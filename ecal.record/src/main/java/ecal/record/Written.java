package ecal.record;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What a writer, an export or a saved pre-buffer has written. Immutable. */
public final class Written {
    private final List<Path> files;
    private final long messageCount;
    private final Map<String, Long> losses;
    private final List<String> warnings;
    private final List<String> damage;

    Written(List<Path> files, long messageCount, Map<String, Long> losses, List<String> warnings, List<String> damage) {
        this.files = List.copyOf(files);
        this.messageCount = messageCount;
        this.losses = Collections.unmodifiableMap(new TreeMap<>(losses));
        this.warnings = List.copyOf(warnings);
        this.damage = List.copyOf(damage);
    }

    /** {@return the files with messages} */
    public List<Path> files() {
        return files;
    }

    /** {@return how many messages they hold} */
    public long messageCount() {
        return messageCount;
    }

    /** {@return by topic, the messages that the pre-buffer or the source's recorder had lost} */
    public Map<String, Long> losses() {
        return losses;
    }

    /** {@return what the format could not hold as it was, what a pre-buffer had lost, and what the source lacks} */
    public List<String> warnings() {
        return warnings;
    }

    /** {@return the parts of the source that could not be read, and were left out} */
    public List<String> damage() {
        return damage;
    }
}
