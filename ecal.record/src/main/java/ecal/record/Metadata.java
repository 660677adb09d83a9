package ecal.record;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A metadata record of an MCAP file.
 *
 * @param name several records may share it
 * @param values immutable
 */
public record Metadata(String name, Map<String, String> values) {
    /** Copies the values, in their order. */
    public Metadata {
        values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    }
}
