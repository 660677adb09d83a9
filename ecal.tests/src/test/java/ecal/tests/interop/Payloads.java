package ecal.tests.interop;

import ecal.examples.person.pb.Dog;
import ecal.examples.person.pb.House;
import ecal.examples.person.pb.Person;
import ecal.tests.harness.Build;
import java.util.List;

/** What the tests send, the same in both directions. */
final class Payloads {
    /** Empty, around the capacity of the first file, through several replacements, and small again in a large file. */
    static final List<Integer> SIZES = List.of(0, 1, 4095, 4096, 4097, 65_537, 1 << 20, 32 << 20, 7, 0, 100_000);

    static final List<String> TEXTS = List.of("Hello, eCAL", "", "Grüße, 世界 🚗", "a\0b\nc");

    static final Person PERSON = Person.newBuilder()
            .setId(7)
            .setName("Zoë")
            .setStype(Person.SType.FEMALE)
            .setDog(Dog.newBuilder().setName("Rex"))
            .setHouse(House.newBuilder().setRooms(4))
            .build();

    static final String PERSON_TEXT = "id: 7 name: \"Zoë\" stype: FEMALE dog { name: \"Rex\" } house { rooms: 4 }";

    static final int BURST_MESSAGE_SIZE = 64;

    private Payloads() {}

    /** The mapper plays no part in acknowledgement, so one long burst in each direction is enough. */
    static int burstLength(Buffering buffering) {
        return Build.usesChronicle() && buffering == Buffering.COPYING ? 100_000 : 2_000;
    }
}
