package ecal.tests.interop;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.DynamicMessage;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.examples.person.pb.Dog;
import ecal.examples.person.pb.Person;
import ecal.tests.harness.Fleet;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import org.junit.jupiter.api.Test;

/** Each side decodes the other's messages from the announced descriptor alone. */
class DynamicProtobufTest extends WithNativePeer {
    @Test
    void theWheelDecodesOurTypes() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.dynamic());
        DynamicMessage fleet = Fleet.value("mileage");
        Publisher<DynamicMessage> fleets = connected(ecal.publisher(topic, Protobuf.codec(fleet)), 1);
        Publisher<Person> people = connected(ecal.publisher(topic, Protobuf.codec(Person.getDefaultInstance())), 1);
        subscriber.awaitPublishers(2);

        fleets.send(fleet);
        assertThat(subscriber.next().text()).isEqualTo(Fleet.TEXT);
        people.send(Person.newBuilder()
                .setId(3)
                .setDog(Dog.newBuilder().setName("Rex"))
                .build());
        assertThat(subscriber.next().text()).isEqualTo("id: 3 dog { name: \"Rex\" }");
    }

    @Test
    void weDecodeTheWheelsTypesAndAnotherVersionBesideThem() {
        Subscriber<DynamicMessage> subscriber = ecal.subscriber(topic, Protobuf.dynamic());
        String person = "id: 7 stype: FEMALE house { rooms: 2 }";
        nativePublisher(NativeOptions.person(), 1).sendPerson(person);
        assertThat(Fleet.text(next(subscriber).value())).isEqualTo(person);

        DynamicMessage renamed = Fleet.value("distance");
        Publisher<DynamicMessage> newer = connected(nodes.start("newer").publisher(topic, Protobuf.codec(renamed)), 1);
        NativePublisher older = nativePublisher(NativeOptions.protobuf(Fleet.type()), 1);
        for (int round = 0; round < 2; round++) {
            older.sendPerson(Fleet.TEXT);
            assertThat(Fleet.text(next(subscriber).value())).isEqualTo(Fleet.TEXT);
            newer.send(renamed);
            assertThat(Fleet.text(next(subscriber).value())).isEqualTo(Fleet.TEXT.replace("mileage", "distance"));
        }
    }

    @Test
    void aDynamicSubscriberAnnouncesWhatTheWheelsDoes() {
        nativeSubscriber(NativeOptions.dynamic());
        ecal.subscriber(topic, Protobuf.dynamic());
        await().untilAsserted(() -> assertThat(peer.monitoring().subscribers())
                .filteredOn(entry -> entry.name().equals(topic))
                .extracting(entry -> entry.typeName() + " " + entry.encoding() + " " + entry.descriptorHex())
                .containsExactly("* proto 2a", "* proto 2a"));
    }
}
