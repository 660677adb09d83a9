package ecal.tests.udp;

import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DynamicMessage;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Subscriber;
import ecal.api.spi.WireWriter;
import ecal.examples.person.pb.Person;
import ecal.tests.harness.Fleet;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Plays a native publisher whose first message overtakes its registration, and so its descriptor. */
class EarlyProtobufTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    @Test
    void theMessageWaitsForItsDescriptor() throws IOException {
        Ecal ecal = nodes.start("receiving");
        Subscriber<DynamicMessage> subscriber = ecal.subscriber("early", Protobuf.dynamic());
        Subscriber<String> marker = ecal.subscriber("marker", Codec.string());
        String host = subscriber.id().hostName();
        Person person = Person.newBuilder().setName("first").build();

        register(host, "marker", 2, DataType.NONE);
        send(
                nodes.sandbox().payloadPort(),
                BareLayer.datagram("early", 1, 1, person.toByteString().toStringUtf8()));
        send(nodes.sandbox().payloadPort(), BareLayer.datagram("marker", 2, 1, "the other has arrived"));
        next(marker);
        assertThat(subscriber.poll(Duration.ZERO, _ -> {})).isFalse();

        register(host, "early", 1, Protobuf.codec(person).type());
        assertThat(Fleet.text(next(subscriber).value())).isEqualTo("name: \"first\"");
    }

    private void register(String host, String topic, long publisher, DataType type) throws IOException {
        WireWriter about = new WireWriter()
                .string(2, host)
                .number(3, 1)
                .entityNumber(6, publisher)
                .string(7, topic)
                .message(12, new WireWriter().number(1, 1).number(2, 1))
                .message(
                        30,
                        new WireWriter()
                                .string(1, type.name())
                                .string(2, type.encoding())
                                .bytes(3, type.descriptor()));
        byte[] sample = new WireWriter().number(1, 2).message(5, about).toBytes();
        send(nodes.sandbox().registrationPort(), BareLayer.frame(topic, sample));
    }

    private static void send(int port, byte[] datagram) throws IOException {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.send(new DatagramPacket(datagram, datagram.length, InetAddress.ofLiteral("127.0.0.1"), port));
        }
    }
}
