package ecal.examples.hello;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import java.time.Duration;

/** Publishes a numbered greeting. */
public final class HelloSend {
    private HelloSend() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofSender("hello-send", "hello", args);
        try (Ecal ecal = Ecal.initialize("hello send")) {
            // With acknowledgement, no message overwrites one that is still unread.
            Publisher<String> publisher =
                    ecal.publisher(arguments.topic(), Codec.string(), o -> o.acknowledgeTimeout(Duration.ofSeconds(1)));
            Terminal.awaitSubscriber(ecal, publisher);

            for (long number = 1; ecal.ok(); number++) {
                String text = "Hello from Java " + number;
                Terminal.printSent(publisher.send(text), text);
                if (number == arguments.count() || ecal.awaitShutdown(arguments.period())) {
                    break;
                }
            }
        }
    }
}
