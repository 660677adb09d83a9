package ecal.tests.interop;

import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.monitoring.Monitoring;
import ecal.api.pubsub.Subscriber;
import ecal.api.spi.WireWriter;
import ecal.shm.file.ShmFile;
import ecal.shm.memfile.MemoryFile;
import ecal.shm.sync.NamedEvent;
import ecal.tests.harness.Datagrams;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A constructed native peer with another host name and the node's domain, which only eCAL 5 takes for local. */
@EnabledOnOs(OS.LINUX)
class HostGroupTest {
    private static final int ECAL5 = 1;
    private static final int ECAL6 = 2;
    private static final int PUBLISHER = 2;
    private static final int SUBSCRIBER = 3;

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal ecal = nodes.start("java", c -> c.set("registration.shm_transport_domain", "rack"));
    private final String file = nodes.sandbox().domain() + "_file";
    private final String event = file + "_" + ProcessHandle.current().pid() + "_evt";

    @Test
    void theMemoryFileOfEcal5IsRead() throws IOException {
        Subscriber<String> subscriber = ecal.subscriber("topic", Codec.string());
        writeFile("hello");
        try (NamedEvent data = NamedEvent.openOrCreate(event, 0600)) {
            data.set();
        }

        register(PUBLISHER, ECAL5);

        assertThat(next(subscriber).value()).isEqualTo("hello");
    }

    /** The events of this process id may belong to a subscriber on the publisher's own host. */
    @Test
    void theMemoryFileOfEcal6IsLeftAlone() throws IOException {
        Subscriber<String> subscriber = ecal.subscriber("topic", Codec.string());
        writeFile("hello");

        register(PUBLISHER, ECAL6);

        assertThat(subscriber.awaitPublishers(1, Nodes.WAIT)).isTrue();
        assertThat(ShmFile.exists(event)).isFalse();
    }

    /** A subscriber of eCAL 5.13 counts the publisher only if it is in the right one of the two figures. */
    @ParameterizedTest
    @CsvSource({ECAL5 + ", 1", ECAL6 + ", 0"})
    void aSubscriberIsCountedAsItSeesItself(int version, int local) throws IOException {
        Monitoring monitoring = ecal.monitoring();
        ecal.publisher("topic", Codec.string());

        register(SUBSCRIBER, version);

        until(() -> monitoring.snapshot().publishers().stream()
                .anyMatch(seen -> seen.localConnections() == local && seen.externalConnections() == 1 - local));
    }

    private void writeFile(String text) {
        byte[] content = ByteBuffer.allocate(64 + text.length())
                .order(LITTLE_ENDIAN)
                .putLong(0, 64)
                .putLong(8, text.length())
                .putLong(24, 1)
                .put(64, text.getBytes(US_ASCII))
                .array();
        try (MemoryFile memory = MemoryFile.create(file, content.length, Configuration.defaults())) {
            MemorySegment.copy(content, 0, memory.memory(), JAVA_BYTE, MemoryFile.HEADER_SIZE, content.length);
            memory.setUsed(content.length);
        }
    }

    private void register(int command, int layerVersion) throws IOException {
        WireWriter udp = new WireWriter().number(1, 1).number(2, layerVersion).flag(6, true);
        WireWriter shm = new WireWriter()
                .number(1, 4)
                .number(2, layerVersion)
                .message(5, new WireWriter().message(2, new WireWriter().string(1, file)));
        WireWriter topic = new WireWriter()
                .string(2, "container")
                .number(3, 1)
                .entityNumber(6, 42)
                .string(7, "topic")
                .message(12, udp)
                .message(12, shm)
                .string(28, "rack");
        Datagrams.broadcast(
                nodes.sandbox(),
                new WireWriter().number(1, command).message(5, topic).toBytes());
    }
}
