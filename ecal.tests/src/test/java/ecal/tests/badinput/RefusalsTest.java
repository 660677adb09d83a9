package ecal.tests.badinput;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.LayerMode;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.spi.WireWriter;
import ecal.tests.harness.Child;
import ecal.tests.harness.Datagrams;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** One node with a 64 MB heap gets each kind of bad input, and after each a good message and a good call. */
@EnabledOnOs(OS.LINUX)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RefusalsTest {
    private static final int ANNOUNCEMENT = 1;
    private static final int FRAGMENT = 2;
    private static final int WHOLE = 3;
    private static final int CONNECTIONS = 8;
    private static final int LAST = Integer.MAX_VALUE;

    private final Sandbox sandbox = Sandbox.create().withRefresh(Duration.ofMillis(200));
    private Child node;
    private Ecal ecal;
    private Publisher<String> text;
    private Client client;
    private DatagramSocket socket;
    private String host;
    private int servicePort;
    private long serial;

    @BeforeAll
    void start() throws IOException {
        node = Jvm.testClass(SmallNode.class)
                .in(sandbox.with("java.limits.connections", CONNECTIONS)
                        .with("java.limits.descriptor_bytes", 10_000)
                        .with("java.limits.entities", 500)
                        .with("java.limits.message_bytes", 80 << 20))
                .option("-Xmx64m")
                .start();
        socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
        ecal = Ecal.initialize("good peer", sandbox.configuration());
        // This node hears the bad registrations too.
        ecal.onError(_ -> {});
        text = Nodes.connected(
                ecal.publisher(
                        "text",
                        Codec.string(),
                        o -> o.layer(Layer.RING, LayerMode.OFF).layer(Layer.SHM, LayerMode.OFF)),
                1);
        host = text.id().hostName();
        client = ecal.client("echo");
        Nodes.until(() -> client.call(Method.bytes("echo"), new byte[0]).error().isEmpty());
        Nodes.until(() -> !ecal.monitoring().snapshot().servers().isEmpty());
        servicePort = ecal.monitoring().snapshot().servers().getFirst().port();
    }

    @AfterEach
    void goodInputStillArrives() {
        String message = "good " + ++serial;
        text.send(message);
        node.awaitLine(message::equals);
        assertThat(client.call(Method.bytes("echo"), new byte[0]).value()).hasSize(1);
        assertThat(node.errorLines()).noneMatch(line -> line.contains("OutOfMemoryError"));
    }

    @AfterAll
    void stop() {
        try (sandbox;
                Child _ = node;
                Ecal _ = ecal;
                DatagramSocket _ = socket) {
            node.closeInput();
            assertThat(node.awaitExit()).isZero();
        }
    }

    @Test
    void garbage() throws IOException {
        send(sandbox.registrationPort(), WHOLE, 1, 3, new byte[] {-1, -1, -1});
        awaitProblem("its name reaches past its end");
        send(sandbox.payloadPort(), FRAGMENT, 0, 5000, new byte[3]);
        awaitProblem("shorter than its header claims");
        try (Socket caller = dial()) {
            caller.getOutputStream().write("not a frame of any kind".getBytes(US_ASCII));
            awaitProblem("it sent a frame of type");
        }
    }

    @Test
    void aMessageBeyondTheReassemblyMemory() throws IOException {
        send(sandbox.payloadPort(), ANNOUNCEMENT, 20_000, 1 << 30, new byte[0]);
        awaitProblem("java.limits.reassembly_bytes");
    }

    @Test
    void aRequestBeyondTheHeap() {
        assertThat(client.call(Method.bytes("echo"), new byte[70 << 20]).error())
                .isNotEmpty();
        awaitProblem("the heap has no room");
    }

    @Test
    void aRequestBeyondTheMessageLimit() {
        assertThat(client.call(Method.bytes("echo"), new byte[81 << 20]).error())
                .isNotEmpty();
        awaitProblem("java.limits.message_bytes");
    }

    @Test
    void aLongName() throws IOException {
        register(2, 5, topic("n".repeat(2000)));
        awaitProblem("2000 bytes, but the limit is 1024");
    }

    @Test
    void aLargeDescriptor() throws IOException {
        register(2, 5, topic("large").message(30, new WireWriter().bytes(3, new byte[10_001])));
        awaitProblem("10001 bytes, but the limit is 10000");
    }

    @Test
    void aDeepDescriptor() throws IOException {
        WireWriter message = new WireWriter().string(1, "M");
        for (int level = 0; level < 80; level++) {
            message = new WireWriter().string(1, "M").message(3, message);
        }
        WireWriter set = new WireWriter()
                .message(1, new WireWriter().string(1, "m.proto").message(4, message));
        register(
                2,
                5,
                topic("dynamic")
                        .message(
                                30,
                                new WireWriter()
                                        .string(1, "M")
                                        .string(2, "proto")
                                        .message(3, set)));
        awaitProblem("java.limits.descriptor_depth");
    }

    @Test
    void tooManyConnections() throws IOException {
        List<Socket> callers = new ArrayList<>();
        try {
            for (int i = 0; i <= CONNECTIONS; i++) {
                callers.add(dial());
            }
            awaitProblem("java.limits.connections");
        } finally {
            for (Socket caller : callers) {
                caller.close();
            }
        }
    }

    @Test
    void namesOfFilesLeadNowhereElse(@TempDir Path folder) throws IOException {
        Path decoy = Files.write(folder.resolve("decoy"), new byte[4096]);
        Path decoyLock = Files.write(folder.resolve("decoy_mtx"), new byte[0]);
        String link = sandbox.domain() + "_link";
        String plain = sandbox.domain() + "_plain";
        Files.createSymbolicLink(Path.of("/dev/shm", link), decoy);
        Files.write(Path.of("/dev/shm", plain), new byte[4096]);
        Files.createSymbolicLink(Path.of("/dev/shm", plain + "_mtx"), decoyLock);
        List<String> names = List.of("../.." + decoy, decoy.toString(), link, plain);
        List<WireWriter> publishers = names.stream()
                .map(name -> topic("bytes")
                        .message(
                                12,
                                new WireWriter()
                                        .number(1, 4)
                                        .number(2, 1)
                                        .flag(3, true)
                                        .flag(6, true)
                                        .message(5, new WireWriter().message(2, new WireWriter().string(1, name)))))
                .toList();

        Nodes.until(() -> {
            for (WireWriter publisher : publishers) {
                register(2, 5, publisher);
            }
            LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
            return names.stream()
                    .allMatch(name -> hasProblem(name + "' is not") || hasProblem("open /dev/shm/" + name));
        });

        assertThat(decoyLock).isEmptyFile();
        assertThat(Path.of("/proc/" + node.pid() + "/maps")).content().doesNotContain(folder.toString());
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("decoy", "decoy_mtx");
    }

    /** Each of these servers takes far more heap than bytes. */
    @Test
    @Order(LAST)
    void tooManyEntities() throws IOException {
        for (int i = 0; i < 400; i++) {
            WireWriter server =
                    new WireWriter().string(2, host).string(6, "wide").entityNumber(9, ++serial);
            for (int method = 0; method < 4000; method++) {
                server.message(8, new WireWriter().string(1, "m"));
            }
            register(5, 4, server);
            LockSupport.parkNanos(Duration.ofMillis(1).toNanos());
        }
        awaitProblem("the table of peers is full");
    }

    private WireWriter topic(String name) {
        return new WireWriter()
                .string(2, host)
                .number(3, 1)
                .entityNumber(6, ++serial)
                .string(7, name);
    }

    private void register(int command, int field, WireWriter entity) throws IOException {
        byte[] sample =
                new WireWriter().number(1, command).message(field, entity).toBytes();
        byte[] named = ByteBuffer.allocate(3 + sample.length)
                .put(new byte[] {1, 0, 0})
                .put(sample)
                .array();
        send(sandbox.registrationPort(), WHOLE, 1, named.length, named);
    }

    private void send(int port, int kind, int number, int length, byte[] body) throws IOException {
        byte[] datagram =
                Datagrams.header(kind, 1, number, length, body.length).put(body).array();
        socket.send(new DatagramPacket(datagram, datagram.length, InetAddress.ofLiteral("127.255.255.255"), port));
    }

    private Socket dial() throws IOException {
        return new Socket(InetAddress.getLoopbackAddress(), servicePort);
    }

    private boolean hasProblem(String part) {
        return node.lines().stream().anyMatch(line -> line.contains(part));
    }

    private void awaitProblem(String part) {
        node.awaitLine(line -> line.startsWith("problem ") && line.contains(part), Duration.ofSeconds(10));
    }
}
