package ecal.api.internal.subscribe;

import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.spi.Inlet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A publisher of eCAL 5 chooses its layers by its own settings alone, so only its subscriber can notice that none fits. */
final class Ecal5Publisher {
    private static final int ROUNDS_TO_START_A_LAYER = 3;

    private final NodeSubscriber<?> subscriber;
    private long lastClock;
    /** The registrations before which it has sent, but on no layer of ours. */
    private int unheardRounds;

    Ecal5Publisher(NodeSubscriber<?> subscriber) {
        this.subscriber = subscriber;
    }

    /** Takes a registration, and the inlets that are open for it. */
    void follow(TopicRegistration publisher, Map<Layer, Inlet> inlets) {
        Inlet udp = inlets.get(Layer.UDP);
        if (udp != null && (publisher.hasUsed(Layer.UDP) || publisher.isUnused())) {
            udp.expectEcal5();
        }
        List<Layer> served = Stream.of(Layer.SHM, Layer.UDP, Layer.TCP)
                .filter(publisher::serves)
                .toList();
        boolean sending = publisher.figures().dataClock() > lastClock;
        lastClock = publisher.figures().dataClock();
        boolean hearsUdp = udp != null && udp.isAttached();
        if (served.stream().anyMatch(layer -> layer == Layer.UDP ? hearsUdp : inlets.containsKey(layer))) {
            unheardRounds = 0;
        } else if (sending && ++unheardRounds == ROUNDS_TO_START_A_LAYER) {
            String cause = udp != null && served.contains(Layer.UDP)
                    ? "over UDP, but nothing arrives; both need the same multicast group, mask and port, and 5.12 a multicast route even in local mode"
                    : "on " + served + " while only " + inlets.keySet()
                            + " can be read from it; enable its layer under subscriber.layer, or another under [publisher] in its ecal.ini";
            subscriber.runtime.report(new EcalException("The subscriber of '" + subscriber.topic()
                    + "' cannot hear publisher " + publisher.id() + " of eCAL 5, which sends " + cause));
        }
    }
}
