package ecal.tests.monitoring;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.CodedOutputStream;
import ecal.api.Ecal;
import ecal.api.core.LogLevel;
import ecal.api.logging.LogEntry;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final BlockingQueue<LogEntry> entries = new LinkedBlockingQueue<>();

    @Test
    void eachSinkTakesItsLevelsAndOnlyListenersGetRawText(@TempDir Path directory) throws Exception {
        nodes.start("listener").log().onEntry(entries::add);
        Sandbox settings = nodes.sandbox()
                .with("logging.provider.file.enable", true)
                .with("logging.provider.file.log_level", "[warning, debug1]");
        String warning = " | warning | one\\x0atwo \\x1b[2J";

        try (Child writer = Jvm.testClass(LogWriter.class)
                .in(settings)
                .environment("ECAL_LOG_DIR", directory.toString())
                .start()) {
            assertThat(writer.awaitExit()).isZero();
            assertThat(writer.awaitLine(_ -> true)).endsWith("../writer | " + writer.pid() + warning);
            assertThat(writer.lines()).hasSize(1);
        }

        assertThat(next().message()).isEqualTo("one\ntwo \033[2J");
        try (Stream<Path> files = Files.list(directory)) {
            assertThat(Files.readAllLines(files.findFirst().orElseThrow()))
                    .satisfiesExactly(
                            line -> assertThat(line).endsWith(warning),
                            line -> assertThat(line).endsWith(" | debug1 | detail"));
        }
        assertThat(entries).isEmpty();
    }

    @Test
    void theLogPortIsBoundOnlyFromTheFirstListenerToTheClose() throws IOException {
        Ecal ecal = quietNode();
        ecal.log().write(LogLevel.INFO, "unheard");
        bindAlone();

        ecal.log().onEntry(entries::add);
        assertThatThrownBy(this::bindAlone).hasMessageContaining("in use");

        ecal.close();
        await().ignoreExceptions().untilAsserted(this::bindAlone);
    }

    @Test
    void anEnabledReceiverKeepsEntriesForLaterListeners() throws InterruptedException {
        Ecal ecal = nodes.start("keeper", c -> c.logging(o -> o.receive(true).console(false)));
        ecal.log().write(LogLevel.INFO, "");
        ecal.log().write(LogLevel.ERROR, "early");

        for (int listener = 0; listener < 2; listener++) {
            ecal.log().onEntry(entries::add);
            assertThat(next().message()).isEqualTo("early");
        }
    }

    @Test
    void aLongMessageIsCutBetweenCharacters() throws InterruptedException {
        Ecal ecal = quietNode();
        ecal.log().onEntry(entries::add);

        ecal.log().write(LogLevel.INFO, "€".repeat(30_000));

        assertThat(next().message()).isEqualTo("€".repeat(65_536 / 3));
    }

    @Test
    void bareEntriesOfThisHostAreReadAndBrokenOnesReported() throws Exception {
        Ecal ecal = quietNode();
        ecal.log().onEntry(entries::add);

        send(bareEntry("another host", "foreign"));
        send(new byte[] {0x3a, 100, 'x'});
        send(bareEntry(ecal.hostName(), "from eCAL 5"));

        LogEntry entry = next();
        assertThat(entry.message()).isEqualTo("from eCAL 5");
        assertThat(entry.level()).isEqualTo(LogLevel.FATAL);
        assertThat(entry.unitName()).hasSize(4096);
        assertThat(nodes.nextProblem()).hasMessageContaining("Ignored a log message");
    }

    private Ecal quietNode() {
        return nodes.start("quiet", c -> c.logging(o -> o.console(false)));
    }

    private LogEntry next() throws InterruptedException {
        LogEntry entry = entries.poll(20, SECONDS);
        assertThat(entry).as("a log entry").isNotNull();
        return entry;
    }

    private void bindAlone() throws IOException {
        new DatagramSocket(nodes.sandbox().logPort(), InetAddress.getLoopbackAddress()).close();
    }

    private void send(byte[] datagram) throws IOException {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.send(new DatagramPacket(
                    datagram,
                    datagram.length,
                    InetAddress.getLoopbackAddress(),
                    nodes.sandbox().logPort()));
        }
    }

    private static byte[] bareEntry(String host, String message) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        CodedOutputStream out = CodedOutputStream.newInstance(bytes);
        out.writeString(2, host);
        out.writeString(5, "u".repeat(5000));
        out.writeInt32(6, 8);
        out.writeString(7, message);
        out.flush();
        return bytes.toByteArray();
    }
}
