package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Subscriber;

/** Prints the text that arrives, and the publishers that come and go, until Ctrl-C. */
public final class HelloReceive {
    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("hello receive")) {
            Subscriber<String> subscriber = ecal.subscriber("hello", Codec.string());
            subscriber.onEvent(event -> System.out.println(event.kind() + ": " + event.peer()));
            subscriber.onMessage(sample -> System.out.println("received: " + sample.value()));

            // Callbacks run on the library's threads, which do not keep the JVM alive.
            ecal.awaitShutdown();
        }
    }
}
