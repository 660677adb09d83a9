package ecal.examples.hello;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import java.time.Duration;

/** Prints the text that arrives. */
public final class HelloReceive {
    private HelloReceive() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofReceiver("hello-receive", "hello", args);
        try (Ecal ecal = Ecal.initialize("hello receive")) {
            Subscriber<String> subscriber =
                    ecal.subscriber(arguments.topic(), Codec.string(), o -> o.queue(1024, Overflow.BLOCK));

            long received = 0;
            while (received < arguments.count() && ecal.ok()) {
                if (subscriber.poll(Duration.ofMillis(100), HelloReceive::print)) {
                    received++;
                }
            }
        }
    }

    private static void print(Sample<String> sample) {
        System.out.println("received: " + Terminal.escape(sample.value()));
    }
}
