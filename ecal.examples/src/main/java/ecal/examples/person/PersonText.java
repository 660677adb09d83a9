package ecal.examples.person;

import ecal.examples.console.Terminal;
import ecal.examples.person.pb.Person;

/** Shows a person on one line. Unlike protobuf's text format, it includes the fields that have their default value. */
final class PersonText {
    private PersonText() {}

    static String of(Person person) {
        return Terminal.escape("id=%s name=%s stype=%s email=%s dog.name=%s dog.colour=%s house.rooms=%s"
                .formatted(
                        person.getId(),
                        person.getName(),
                        person.getStype(),
                        person.getEmail(),
                        person.getDog().getName(),
                        person.getDog().getColour(),
                        person.getHouse().getRooms()));
    }
}
