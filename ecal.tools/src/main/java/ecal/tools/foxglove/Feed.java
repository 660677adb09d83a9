package ecal.tools.foxglove;

import ecal.api.core.DataType;
import ecal.record.Channel;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A topic as viewers know it: the protocol's channel. They refuse a second one for a topic, so it has one type. */
final class Feed {
    private static final AtomicInteger IDS = new AtomicInteger();
    private static final long MAX_MESSAGE_BYTES = 32 << 20;

    final int id = IDS.incrementAndGet();
    final String topic;
    final DataType type;

    private final Translation translation;
    private volatile Map.Entry<DataType, Translation> lastUsed;

    Feed(String topic, DataType type, @Nullable String schemaEncoding) {
        this.topic = topic;
        this.type = type;
        translation = Translation.of(type, schemaEncoding);
        lastUsed = Map.entry(type, translation);
    }

    Object advertisement() {
        return Json.object(
                "id",
                id,
                "topic",
                topic,
                "encoding",
                translation.encoding(),
                "schemaName",
                translation.schemaName(),
                "schemaEncoding",
                translation.schemaEncoding(),
                "schema",
                translation.schema());
    }

    /** The result may share the payload's memory. Another version of the type will do. */
    Parcel translate(DataType announced, MemorySegment payload) {
        try {
            if (payload.byteSize() > MAX_MESSAGE_BYTES) {
                throw new IllegalArgumentException("it is larger than 32 MiB");
            }
            return new Parcel.Message(translationOf(announced).payload().apply(payload));
        } catch (RuntimeException | OutOfMemoryError e) {
            return new Parcel.Warning("A message of '" + topic + "' cannot be shown: " + e.getMessage());
        }
    }

    @SuppressWarnings("ReferenceEquality") // A publisher keeps its object, and comparing descriptors takes long.
    private Translation translationOf(DataType announced) {
        Map.Entry<DataType, Translation> known = lastUsed;
        if (announced != known.getKey()) {
            boolean same = announced.equals(type) || (announced.descriptorSize() == 0 && Types.agree(type, announced));
            if (!same && (type.isUnspecified() || !Types.agree(type, announced))) {
                throw new IllegalArgumentException("it has the type " + announced + ", and another publisher "
                        + (type.isUnspecified() ? "none" : type));
            }
            known = Map.entry(
                    announced,
                    same
                            ? translation
                            : Translation.of(
                                    announced,
                                    Channel.schemaEncodingOf(announced).orElse(null)));
            if (!known.getValue().fits(translation)) {
                throw new IllegalArgumentException("another publisher has another schema for " + type);
            }
            lastUsed = known;
        }
        return known.getValue();
    }
}
