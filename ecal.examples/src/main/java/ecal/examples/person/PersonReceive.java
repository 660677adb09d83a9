package ecal.examples.person;

import ecal.api.Ecal;
import ecal.api.config.Overflow;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.examples.console.Arguments;
import ecal.examples.person.pb.Person;
import java.time.Duration;

/** Prints the protobuf messages that arrive. */
public final class PersonReceive {
    private PersonReceive() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofReceiver("person-receive", "person", args);
        try (Ecal ecal = Ecal.initialize("person receive")) {
            Subscriber<Person> subscriber = ecal.subscriber(
                    arguments.topic(), Protobuf.codec(Person.getDefaultInstance()), o -> o.queue(1024, Overflow.BLOCK));

            long received = 0;
            while (received < arguments.count() && ecal.ok()) {
                if (subscriber.poll(Duration.ofMillis(100), PersonReceive::print)) {
                    received++;
                }
            }
        }
    }

    private static void print(Sample<Person> sample) {
        System.out.println("received: " + PersonText.of(sample.value()));
    }
}
