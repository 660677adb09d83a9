package ecal.tools.foxglove;

import ecal.api.core.DataType;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.lang.foreign.MemorySegment;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/** A topic as viewers know it: the protocol's channel. They refuse a second one for a topic, so it has one type. */
final class Feed {
    private static final AtomicInteger IDS = new AtomicInteger();
    private static final long MAX_MESSAGE_BYTES = 32 << 20;

    final int id = IDS.incrementAndGet();
    final String topic;
    final DataType type;

    private final Translation translation;
    private volatile Map.Entry<DataType, Translation> lastUsed;

    Feed(String topic, DataType type) {
        this.topic = topic;
        this.type = type;
        translation = Translation.of(type);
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

    /** Gives a message to viewers, or tells them why not. Another version of the type will do. */
    void deliver(
            DataType announced,
            MemorySegment payload,
            Collection<Viewer> viewers,
            BiConsumer<Viewer, MemorySegment> send) {
        MemorySegment translated;
        try {
            if (payload.byteSize() > MAX_MESSAGE_BYTES) {
                throw new IllegalArgumentException("it is larger than 32 MiB");
            }
            translated = translationOf(announced).payload().apply(payload);
        } catch (RuntimeException | OutOfMemoryError e) {
            viewers.forEach(viewer ->
                    viewer.warn("feed " + id, "A message of '" + topic + "' cannot be shown: " + e.getMessage()));
            return;
        }
        viewers.forEach(viewer -> send.accept(viewer, translated));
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
            known = Map.entry(announced, same ? translation : Translation.of(announced));
            lastUsed = known;
        }
        return known.getValue();
    }
}
