package ecal.api.internal.publish;

import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.core.TypeMismatchException;
import ecal.api.internal.runtime.Printable;
import ecal.api.spi.NodeContext;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a publisher tells its program about subscribers, each thing once. */
final class Complaints {
    private final NodeContext node;
    private final String topic;
    private final Set<Layer> withoutHistory = EnumSet.noneOf(Layer.class);

    Complaints(NodeContext node, String topic) {
        this.node = node;
        this.topic = topic;
    }

    void unreachable(OutboundRoute route, String way, String problem) {
        if (route.isNewProblem(problem)) {
            report("cannot reach subscriber " + route.subscriber.id() + " over " + way + ": " + problem);
        }
    }

    /** Takes null while the subscriber does not refuse the publisher. */
    void refused(OutboundRoute route, @Nullable String reason) {
        if (reason != null && !reason.equals(route.reportedRefusal)) {
            node.report(new TypeMismatchException("The publisher of '" + topic + "' is refused by subscriber "
                    + route.subscriber.id() + ", which says of it: " + Printable.of(reason)));
        }
        route.reportedRefusal = reason;
    }

    /** On the sender's thread. */
    void unconfirmable(OutboundRoute route, String reason) {
        if (!route.unconfirmableReported) {
            route.unconfirmableReported = true;
            report("cannot promise its messages to subscriber " + route.subscriber.id()
                    + ", so sends return NOT_ACKNOWLEDGED: " + reason);
        }
    }

    void historyLost(OutboundRoute route, EcalException cause) {
        report("cannot give its history to subscriber " + route.subscriber.id() + ", which counts it as drops: "
                + cause.getMessage());
    }

    /** Between two sends. */
    void noHistory(OutboundRoute route, Layer layer) {
        if (withoutHistory.add(layer)) {
            report("keeps a history, but subscriber " + route.subscriber.id() + " does not get it over " + layer
                    + ": a subscriber of eCAL 5 on that layer could get it twice; send the message again yourself");
        }
    }

    private void report(String what) {
        node.report(new EcalException("The publisher of '" + topic + "' " + what));
    }
}
