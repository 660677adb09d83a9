package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import java.time.Duration;

/** Publishes a numbered greeting twice a second, until Ctrl-C. */
public final class HelloSend {
    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("hello send")) {
            Publisher<String> publisher = ecal.publisher("hello", Codec.string());

            for (int number = 1; !ecal.awaitShutdown(Duration.ofMillis(500)); number++) {
                String text = "Hello " + number;
                SendResult result = publisher.send(text);
                System.out.println(result + ": " + text);
            }
        }
    }
}
