package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.examples.person.pb.Dog;
import ecal.examples.person.pb.Person;
import java.time.Duration;

/** Publishes a message of person.proto twice a second, until Ctrl-C. */
public final class PersonSend {
    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("person send")) {
            Publisher<Person> publisher = ecal.publisher("person", Protobuf.codec(Person.getDefaultInstance()));

            for (int id = 1; !ecal.awaitShutdown(Duration.ofMillis(500)); id++) {
                Person person = Person.newBuilder()
                        .setId(id)
                        .setName("Ada")
                        .setDog(Dog.newBuilder().setName("Rex"))
                        .build();
                SendResult result = publisher.send(person);
                System.out.println(result + ": person " + id);
            }
        }
    }
}
