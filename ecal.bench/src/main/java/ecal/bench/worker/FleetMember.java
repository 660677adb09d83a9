package ecal.bench.worker;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.TopicEvent;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * {@code FleetMember FIRST COUNT NODES TOPICS} runs some nodes of a system of silent topics. Node {@code t % NODES} publishes
 * topic {@code t}, and the one a third of the way on subscribes to it. It answers once all its ends are connected, and to
 * each line with the number of disconnections.
 */
public final class FleetMember {
    private FleetMember() {}

    public static void main(String[] args) throws InterruptedException {
        int first = Integer.parseInt(args[0]);
        int nodes = Integer.parseInt(args[2]);
        int topics = Integer.parseInt(args[3]);
        Semaphore connections = new Semaphore(0);
        AtomicLong disconnections = new AtomicLong();
        Consumer<TopicEvent> listener = event -> {
            connections.release(event.kind() == TopicEvent.Kind.CONNECTED ? 1 : 0);
            disconnections.addAndGet(event.kind() == TopicEvent.Kind.DISCONNECTED ? 1 : 0);
        };
        int ends = 0;
        for (int node = first; node < first + Integer.parseInt(args[1]); node++) {
            Ecal ecal = Ecal.initialize("node " + node);
            for (int topic = 0; topic < topics; topic++) {
                if (topic % nodes == node) {
                    ecal.publisher("fleet/" + topic, Codec.string()).onEvent(listener);
                    ends++;
                } else if ((topic + nodes / 3) % nodes == node) {
                    ecal.subscriber("fleet/" + topic, Codec.string()).onEvent(listener);
                    ends++;
                }
            }
        }
        connections.acquire(ends);
        do {
            IO.println("ok " + disconnections);
        } while (IO.readln() != null);
    }
}
