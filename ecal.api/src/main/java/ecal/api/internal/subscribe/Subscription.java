package ecal.api.internal.subscribe;

import ecal.api.codec.Decoder;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.runtime.NodeRuntime;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What all parts of one subscriber share.
 *
 * @param drops lost messages, summed over all publishers there ever were
 */
record Subscription<T>(
        NodeRuntime runtime,
        EntityId id,
        String topic,
        DataType type,
        Decoder<T> decoder,
        SubscriberOptions options,
        AtomicLong drops) {}
