package ecal.api.internal.runtime;

import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;

/** Reports from a place that must not throw, not even if the heap is full. */
public final class Mishap {
    private Mishap() {}

    /** The message comes in parts, because joining them takes memory. */
    public static void report(NodeContext node, String before, String topic, String after, Throwable cause) {
        try {
            String reason = cause instanceof EcalException ? cause.getMessage() : cause.toString();
            node.report(new EcalException(before + topic + after + reason, cause));
        } catch (OutOfMemoryError _) {
            // What the failure has cost still shows in a result or a count.
        }
    }
}
