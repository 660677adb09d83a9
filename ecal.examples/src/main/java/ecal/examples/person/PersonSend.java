package ecal.examples.person;

import ecal.api.Ecal;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import ecal.examples.person.pb.Dog;
import ecal.examples.person.pb.House;
import ecal.examples.person.pb.Person;
import java.time.Duration;

/** Publishes a protobuf message whose id counts up. */
public final class PersonSend {
    private PersonSend() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofSender("person-send", "person", args);
        try (Ecal ecal = Ecal.initialize("person send")) {
            // With acknowledgement, no message overwrites one that is still unread.
            Publisher<Person> publisher = ecal.publisher(
                    arguments.topic(),
                    Protobuf.codec(Person.getDefaultInstance()),
                    o -> o.acknowledgeTimeout(Duration.ofSeconds(1)));
            Terminal.awaitSubscriber(ecal, publisher);

            for (long number = 1; ecal.ok(); number++) {
                Person person = person((int) number);
                Terminal.printSent(publisher.send(person), PersonText.of(person));
                if (number == arguments.count() || ecal.awaitShutdown(arguments.period())) {
                    break;
                }
            }
        }
    }

    private static Person person(int id) {
        return Person.newBuilder()
                .setId(id)
                .setName("Example")
                .setStype(Person.SType.FEMALE)
                .setEmail("person@example.org")
                .setDog(Dog.newBuilder().setName("Rex").setColour("brown"))
                .setHouse(House.newBuilder().setRooms(4))
                .build();
    }
}
