package ecal.tests.ledger;

import ecal.api.config.LayerMode;
import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.config.SubscriberOptions;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.tests.harness.NodeProgram;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * One topic of the ledger, with one publisher and one way to its subscribers.
 *
 * @param number its place in {@link #ALL}
 * @param witnessed whether the witness subscribes as well
 */
record Lane(int number, Role from, Role to, Layer layer, Promise promise, WaitStrategy strategy, boolean witnessed) {
    enum Promise {
        NONE,
        RELIABLE,
        ACKNOWLEDGED
    }

    static final Duration SEND_TIMEOUT = Duration.ofMillis(300);
    static final Duration ACKNOWLEDGE_TIMEOUT = Duration.ofMillis(200);
    static final List<Lane> ALL = all();

    String topic() {
        return "lane" + number;
    }

    int subscribers() {
        return witnessed ? 2 : 1;
    }

    /** Whether the subscriber reads the transport's own memory. */
    boolean isInPlace() {
        return number % 4 < 2;
    }

    /** The manual's bound for a send while one process fails. */
    Duration sendBound() {
        return SEND_TIMEOUT
                .plus(promise == Promise.ACKNOWLEDGED ? ACKNOWLEDGE_TIMEOUT : Duration.ZERO)
                .plus(layer == Layer.SHM || layer == Layer.RING ? Duration.ofMillis(800) : Duration.ZERO);
    }

    PublisherOptions apply(PublisherOptions options) {
        return (number % 5 < 2 ? options.singleThreaded(true) : options)
                .reliability(promise == Promise.RELIABLE ? Reliability.RELIABLE : Reliability.BEST_EFFORT)
                .acknowledgeTimeout(promise == Promise.ACKNOWLEDGED ? ACKNOWLEDGE_TIMEOUT : Duration.ZERO)
                .sendTimeout(SEND_TIMEOUT)
                .zeroCopy(number % 3 == 0)
                .ringSlots(8)
                // The recorder takes every layer, so here the publisher chooses.
                .layer(Layer.RING, to == Role.RECORDER && layer == Layer.SHM ? LayerMode.OFF : LayerMode.ON_DEMAND)
                .layer(Layer.UDP, to == Role.RECORDER ? LayerMode.OFF : LayerMode.ON_DEMAND)
                .history(layer == Layer.RING && number % 2 == 0 && to != Role.RECORDER ? 3 : 0);
    }

    /** A subscriber of the ring also takes the memory file, to which a publisher can then move it. */
    SubscriberOptions apply(SubscriberOptions options, WaitStrategy wanted) {
        return NodeProgram.only(layer == Layer.RING ? List.of(Layer.RING, Layer.SHM) : List.of(layer))
                .apply(number % 2 == 1 ? options.singleThreaded(true) : options)
                .waitStrategy(wanted == WaitStrategy.ADAPTIVE && number % 3 != 1 ? WaitStrategy.PREDICTIVE : wanted);
    }

    private boolean needsMulticast() {
        return layer == Layer.UDP && from != Role.NATIVE && to != Role.NATIVE;
    }

    private static List<Lane> all() {
        List<Lane> lanes = new ArrayList<>();
        for (Layer layer : Layer.values()) {
            Role to = switch (layer) {
                case IN_PROCESS -> Role.STEADY;
                case RING, SHM -> Role.NEIGHBOUR;
                case UDP, TCP -> Role.REMOTE;
            };
            for (Promise promise : Promise.values()) {
                for (WaitStrategy strategy :
                        List.of(WaitStrategy.ADAPTIVE, WaitStrategy.BUSY_SPIN, WaitStrategy.CALLER)) {
                    // A ring that spins takes a core, so there is only one.
                    if (layer != Layer.RING || strategy != WaitStrategy.BUSY_SPIN || promise == Promise.RELIABLE) {
                        lanes.add(new Lane(lanes.size(), Role.STEADY, to, layer, promise, strategy, to != Role.STEADY));
                    }
                }
                if (to != Role.STEADY) {
                    lanes.add(new Lane(lanes.size(), to, Role.STEADY, layer, promise, WaitStrategy.ADAPTIVE, false));
                }
                if (layer == Layer.SHM || (promise == Promise.NONE && to == Role.REMOTE)) {
                    lanes.add(new Lane(
                            lanes.size(), Role.STEADY, Role.NATIVE, layer, promise, WaitStrategy.ADAPTIVE, false));
                }
            }
            if (layer == Layer.SHM || to == Role.REMOTE) {
                for (WaitStrategy strategy : List.of(WaitStrategy.ADAPTIVE, WaitStrategy.CALLER)) {
                    lanes.add(new Lane(lanes.size(), Role.NATIVE, Role.STEADY, layer, Promise.NONE, strategy, false));
                }
            }
        }
        for (Promise promise : Promise.values()) {
            for (Layer layer : List.of(Layer.RING, Layer.SHM, Layer.TCP)) {
                if (layer == Layer.RING || promise == Promise.RELIABLE) {
                    lanes.add(new Lane(
                            lanes.size(),
                            layer == Layer.TCP ? Role.REMOTE : Role.STEADY,
                            Role.RECORDER,
                            layer,
                            promise,
                            WaitStrategy.ADAPTIVE,
                            false));
                }
            }
        }
        return lanes.stream()
                .map(lane -> lane.needsMulticast() && Topology.CHOSEN != Topology.MULTICAST
                        ? new Lane(
                                lane.number, lane.from, lane.to, Layer.TCP, lane.promise, lane.strategy, lane.witnessed)
                        : lane)
                .toList();
    }
}
