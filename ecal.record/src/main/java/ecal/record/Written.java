package ecal.record;

import java.nio.file.Path;
import java.util.List;

/** What an export or a saved pre-buffer has written. Immutable. */
public final class Written {
    private final List<Path> files;
    private final long messageCount;
    private final List<String> warnings;
    private final List<String> damage;

    Written(List<Path> files, long messageCount, List<String> warnings, List<String> damage) {
        this.files = List.copyOf(files);
        this.messageCount = messageCount;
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

    /** {@return what the format could not hold as it was, and what a pre-buffer had lost} */
    public List<String> warnings() {
        return warnings;
    }

    /** {@return the parts of the source that could not be read, and were left out} */
    public List<String> damage() {
        return damage;
    }
}
