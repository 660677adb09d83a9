package ecal.net.tcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.config.Configuration;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.Cursor;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.Peer;
import ecal.net.peers.Switchboard;
import ecal.net.socket.StubNode;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A subscriber's end against a publisher that is scripted byte by byte. */
class TcpInletTest implements MessageSink {
    private static final String HANDSHAKE = "0c0001000100000000000000" + "00";

    private final StubNode node = new StubNode(Configuration.defaults().limits(o -> o.messageBytes(8)));
    private final TcpInlet inlet = new TcpInlet(node, new Switchboard(node), "topic", this);
    private final BlockingQueue<String> received = new LinkedBlockingQueue<>();
    private final CountDownLatch drained = new CountDownLatch(1);

    @AutoClose
    private ServerSocket server;

    private volatile boolean open = true;

    @BeforeEach
    void announcePublisher() throws IOException {
        server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        server.setSoTimeout(20_000);
        LayerOffer offer = new LayerOffer(Layer.TCP, List.of(), server.getLocalPort(), 0);
        inlet.update(new Peer(new EntityId(7, 2, StubNode.HOST), offer, NodeAddress.NATIVE, 0, null));
    }

    @AfterEach
    void closeInlet() throws InterruptedException {
        if (drained.getCount() > 0) {
            open = false;
            inlet.close(drained::countDown);
            drained.await();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "0b00 0000 0000000000000000, header of only 11",
        "0c00 0000 ffffffffffffffff, claims 18446744073709551615 bytes",
        "0c00 0000 0000000000010000, claims 1099511627776 bytes",
        "0c00 0000 0200000000000000 4543, only 2 bytes",
        "0c00 0000 0600000000000000 58585858 0000, start with ECAL",
        "0c00 0000 0600000000000000 4543414c ffff, sample of 65535",
        "0c00 0000 0800000000000000 4543414c 0200 3209, cut short",
        "0c00 0000 0b00000000000000 4543414c 0400 32023005 61, 1 bytes of payload claims 5",
        "0c00 0000 0b00000000000000 4543414c 0500 2a03320138, another publisher"
    })
    void lyingFrameEndsOnlyItsConnection(String frame, String complaint) throws Exception {
        try (Socket _ = accept(frame)) {
            assertThat(node.nextProblem()).contains("'topic'", complaint);
        }
        try (Socket _ = accept(message(1, "good"))) {
            assertThat(received.take()).isEqualTo("1 good");
        }
    }

    @Test
    void skipsWhatItDoesNotKnowAndWhatIsTooLarge() throws Exception {
        String unknownType = "0e00 0900 0100000000000000 aaaa bb";
        String empty = "0c00 0000 0000000000000000";
        try (Socket _ = accept(unknownType + empty + message(1, "over the limit") + message(2, "fits"))) {
            assertThat(received.take()).isEqualTo("2 fits");
            assertThat(node.nextProblem()).contains("14 bytes", "java.limits.message_bytes");
        }
    }

    @Test
    void reconnectsAgainAndAgainAndDiscardsHalfMessages() throws Exception {
        for (int clock = 1; clock <= 10; clock++) {
            String cut = message(99, "cut");
            accept(message(clock, "whole") + cut.substring(0, cut.length() - 2)).close();
            assertThat(received.take()).isEqualTo(clock + " whole");
        }
        assertThat(node.hasProblems()).isFalse();
    }

    @Test
    void closingDrainsButDoesNotWaitForeverForTheEnd() throws Exception {
        try (Socket publisher = accept(message(1, "before"))) {
            assertThat(received.take()).isEqualTo("1 before");
            inlet.close(drained::countDown);
            write(publisher, message(2, "after"));

            drained.await();
            assertThat(received).containsExactly("2 after");
            assertThat(publisher.getInputStream().read()).isNegative();
        }
    }

    @Test
    void claimedSizeAloneAllocatesNothing() throws Exception {
        byte[] stream = bytes("0c00 0000 0e00004000000000 4543414c 0800 3206308080808004 61");
        FrameReader reader = new FrameReader(Channels.newChannel(new ByteArrayInputStream(stream)), 7, 1 << 30);
        long before = directMemory();

        assertThat(reader.readHeader()).isEqualTo(1 << 30);
        assertThatThrownBy(reader::readPayload).isInstanceOf(EOFException.class);
        assertThat(directMemory() - before).isLessThan(1 << 20);
    }

    private static long directMemory() {
        return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .mapToLong(BufferPoolMXBean::getMemoryUsed)
                .sum();
    }

    private Socket accept(String frames) throws IOException {
        Socket socket = server.accept();
        assertThat(socket.getInputStream().readNBytes(13)).isEqualTo(bytes(HANDSHAKE));
        write(socket, HANDSHAKE + frames);
        return socket;
    }

    private static void write(Socket socket, String hex) throws IOException {
        socket.getOutputStream().write(bytes(hex));
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    private static String message(int clock, String text) {
        return "0c00 0000 %02x00000000000000 4543414c 0600 3204 10%02x 30%02x"
                        .formatted(12 + text.length(), clock, text.length())
                + HexFormat.of().formatHex(text.getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public void read(Cursor message) {
        while (message.next()) {
            received.add(message.clock + " "
                    + StandardCharsets.UTF_8.decode(message.payload().asByteBuffer()));
        }
    }

    @Override
    public boolean enqueue(Cursor message) {
        throw new AssertionError("The layer has a thread of its own to deliver on");
    }

    @Override
    public boolean awaitRoom(long size, boolean promised, long timeoutNanos) {
        return true;
    }

    @Override
    public boolean awaitHandled(long timeoutNanos) {
        return true;
    }

    @Override
    public boolean isOpen() {
        return open;
    }
}
