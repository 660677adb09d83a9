package ecal.tests.vectors;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.core.ProcessState;
import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.Origin;
import ecal.api.internal.registration.ProcessRegistration;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.SampleFormat;
import ecal.api.internal.registration.TopicFigures;
import ecal.api.internal.registration.TopicFigures.Latency;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.net.datagram.Reassembler;
import ecal.tests.harness.Datagrams;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordedRegistrationsTest {
    private static final Limits LIMITS = Configuration.defaults().limits();
    private static final InetSocketAddress SOURCE = new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);

    private static Announcement decode(List<byte[]> datagrams) throws MalformedException {
        Reassembler reassembler = new Reassembler(LIMITS.reassemblyBytes(), (_, _) -> {});
        ByteBuffer message = null;
        for (byte[] datagram : datagrams) {
            assertThat(message).as("a message before its last datagram").isNull();
            message = reassembler.accept(ByteBuffer.wrap(datagram), SOURCE, 0);
        }
        assertThat(message).isNotNull();
        byte[] name = new byte[message.order(ByteOrder.LITTLE_ENDIAN).getShort()];
        message.get(name);
        assertThat(name).asString(StandardCharsets.UTF_8).isEqualTo("reg_sample\0");
        return Objects.requireNonNull(SampleFormat.decode(message, LIMITS));
    }

    private static TopicRegistration topic(String recording) throws MalformedException {
        return (TopicRegistration) decode(Datagrams.load(recording)).registration();
    }

    @ParameterizedTest
    @CsvSource({
        "process,PROCESS,true,7,'',host-a",
        "process-gone,PROCESS,false,7,'',''",
        "publisher-string,PUBLISHER,true,8581518262272,hello,host-a",
        "publisher-string-gone,PUBLISHER,false,8581518262272,hello,host-a",
        "publisher-person,PUBLISHER,true,8581518262273,person,host-a",
        "publisher-person-gone,PUBLISHER,false,8581518262273,person,host-a",
        "subscriber,SUBSCRIBER,true,8581518262274,hello,host-a",
        "subscriber-gone,SUBSCRIBER,false,8581518262274,hello,host-a",
        "publisher-fragmented,PUBLISHER,true,8581518262275,big,host-a"
    })
    void commandAndIdentity(String recording, Role role, boolean present, long number, String name, String domain)
            throws MalformedException {
        Announcement announcement = decode(Datagrams.load(recording));
        Registration registration = announcement.registration();
        assertThat(announcement.present()).isEqualTo(present);
        assertThat(registration.role()).isEqualTo(role);
        assertThat(registration.id()).isEqualTo(new EntityId(number, 7, "host-a"));
        assertThat(registration.name()).isEqualTo(name);
        assertThat(registration.origin()).isEqualTo(new Origin("/opt/demo", "demo", domain, new NodeAddress(0, 0)));
    }

    @Test
    void process() throws MalformedException {
        ProcessRegistration process =
                (ProcessRegistration) decode(Datagrams.load("process")).registration();
        assertThat(process.state()).isEqualTo(new ProcessState(ProcessState.Severity.WARNING, 3, "low fuel"));
        assertThat(process.commandLine()).isEqualTo("/opt/demo");
        assertThat(process.version()).isEqualTo("v6.1.1");
    }

    @Test
    void textPublisher() throws MalformedException {
        TopicRegistration publisher = topic("publisher-string");
        assertThat(publisher.type()).isEqualTo(Codec.string().type());
        assertThat(publisher.layers())
                .containsExactly(new LayerEntry(new LayerOffer(Layer.SHM, List.of("ecal_4d0a4a40"), 0, 0), true, true));
        assertThat(publisher.figures()).isEqualTo(new TopicFigures(5, 1, 0, 0, 0, 1, 0, Latency.NONE, null, false));
    }

    @Test
    void protobufPublisher() throws MalformedException, IOException {
        TopicRegistration publisher = topic("publisher-person");
        assertThat(publisher.type()).hasToString("proto:pb.People.Person");
        assertThat(publisher.type().descriptorSize()).isEqualTo(388);
        assertThat(FileDescriptorSet.parseFrom(publisher.type().descriptor()).getFileList())
                .extracting(FileDescriptorProto::getName)
                .containsExactly("animal.proto", "house.proto", "person.proto");
        assertThat(publisher.layers()).isEmpty();
    }

    @Test
    void subscriber() throws MalformedException {
        TopicRegistration subscriber = topic("subscriber");
        assertThat(subscriber.type()).isEqualTo(Codec.string().type());
        assertThat(subscriber.layers())
                .containsExactly(
                        new LayerEntry(LayerOffer.of(Layer.UDP), true, false),
                        new LayerEntry(LayerOffer.of(Layer.SHM), true, true),
                        new LayerEntry(LayerOffer.of(Layer.TCP), false, false));
        assertThat(subscriber.figures())
                .isEqualTo(new TopicFigures(5, 0, 0, 0, 0, 1, 0, new Latency(1, 93, 93, 93, 93, 0), null, false));
    }

    @Test
    void fragmentsInEitherOrder() throws MalformedException {
        List<byte[]> datagrams = Datagrams.load("publisher-fragmented");
        byte[] descriptor = ("a".repeat(40_000) + "b".repeat(30_000)).getBytes(StandardCharsets.UTF_8);
        assertThat(datagrams).hasSize(3);
        assertThat(topic("publisher-fragmented").type()).isEqualTo(DataType.of("big", "raw", descriptor));
        assertThat(decode(datagrams.reversed())).isEqualTo(decode(datagrams));
    }
}
