package ecal.tools.payload;

import org.jspecify.annotations.Nullable;

/**
 * A payload as a tree that owns all its data.
 *
 * @param format {@code text}, {@code protobuf}, {@code struct} or {@code hex}
 * @param value maps, lists, texts, numbers and booleans
 * @param truncated whether some of it was left out
 * @param problem why it is shown as hex in spite of its type, or null
 */
public record Decoded(
        String format,
        @Nullable Object value,
        boolean truncated,
        @Nullable String problem) {}
