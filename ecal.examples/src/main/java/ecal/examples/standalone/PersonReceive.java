package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.protobuf.Protobuf;
import ecal.examples.person.pb.Person;

/** Prints the messages of person.proto that arrive, until Ctrl-C. */
public final class PersonReceive {
    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("person receive")) {
            Codec<Person> codec = Protobuf.codec(Person.getDefaultInstance());
            ecal.subscriber("person", codec).onMessage(sample -> {
                Person person = sample.value();
                String dog = person.getDog().getName();
                System.out.println("received: person " + person.getId() + ", " + person.getName() + " with " + dog);
            });
            ecal.awaitShutdown();
        }
    }
}
