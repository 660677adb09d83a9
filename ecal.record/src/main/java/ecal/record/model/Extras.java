package ecal.record.model;

import java.util.Map;
import java.util.function.Supplier;

/** What recordings hold besides messages. */
public final class Extras {
    private Extras() {}

    /** An embedded file, which is read when it is needed. */
    public record Attached(
            String name, String mediaType, long logTime, long createTime, long size, Supplier<byte[]> content) {}

    /** Named texts: what MCAP calls metadata. */
    public record Note(String name, Map<String, String> values) {}
}
