package ecal.tests.udp;

import static ecal.tests.harness.Datagrams.header;
import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.Cursor;
import ecal.api.spi.Inlet;
import ecal.api.spi.Intake;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import ecal.api.spi.WireWriter;
import ecal.net.datagram.Framing;
import ecal.net.udp.UdpLayer;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.lang.foreign.ValueLayout;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The UDP layer without a node, so that a test decides when a publisher registers and what it sends. */
final class BareLayer implements NodeContext, MessageSink, AutoCloseable {
    final BlockingQueue<EcalException> problems = new LinkedBlockingQueue<>();

    private final BlockingQueue<String> received = new LinkedBlockingQueue<>();
    private final Configuration configuration;
    private final UdpLayer layer;

    BareLayer(Configuration configuration) {
        this.configuration = configuration;
        layer = new UdpLayer(this, _ -> false);
    }

    /** A datagram in the manner of eCAL 5, which leaves out what is zero or empty. */
    static byte[] datagram(String topic, long publisher, long clock, String text) {
        WireWriter content = new WireWriter().number(2, clock);
        if (!text.isEmpty()) {
            content.string(4, text).number(6, text.length());
        }
        WireWriter about = new WireWriter()
                .entityNumber(6, publisher)
                .string(7, topic)
                .message(12, new WireWriter().number(1, 1).flag(3, true));
        byte[] body = new WireWriter()
                .number(1, 1)
                .message(5, about)
                .message(6, content)
                .toBytes();
        return frame(topic, body);
    }

    /** A named message in a single datagram. */
    static byte[] frame(String topic, byte[] body) {
        byte[] name = Framing.encodeName(topic);
        int length = name.length + body.length;
        return header(3, -1, 1, length, length).put(name).put(body).array();
    }

    /** The announcement of a message in two fragments, and only the first of them. */
    static List<byte[]> firstHalf(int id, int length) {
        return List.of(
                header(1, id, 2, length, 0).array(),
                header(2, id, 0, length / 2, length / 2).array());
    }

    Intake subscribe(String topic) {
        return layer.openIntake(topic, configuration.subscriber());
    }

    Inlet attach(Intake intake, long publisher) {
        Inlet inlet = intake.attach(this);
        inlet.update(
                new Peer(new EntityId(publisher, 1, "host"), LayerOffer.of(Layer.UDP), NodeAddress.NATIVE, 0, null));
        return inlet;
    }

    void send(String from, String to, byte[]... datagrams) throws IOException {
        try (DatagramSocket socket = new DatagramSocket(new InetSocketAddress(from, 0))) {
            for (byte[] datagram : datagrams) {
                socket.send(new DatagramPacket(
                        datagram,
                        datagram.length,
                        InetAddress.ofLiteral(to),
                        configuration.udp().port()));
            }
        }
    }

    /** The next message as "clock:text", or null if none comes. */
    @Nullable
    String next() throws InterruptedException {
        return received.poll(Nodes.WAIT.toSeconds(), TimeUnit.SECONDS);
    }

    @Override
    public boolean enqueue(Cursor message) {
        return received.add(message.clock + ":" + new String(message.payload().toArray(ValueLayout.JAVA_BYTE), UTF_8));
    }

    @Override
    public void read(Cursor message) {
        throw new AssertionError("The shared socket thread must not run user code");
    }

    @Override
    public boolean awaitRoom(long size, boolean promised, long timeoutNanos) {
        throw new AssertionError("The shared socket thread must not wait");
    }

    @Override
    public boolean awaitHandled(long timeoutNanos) {
        return awaitRoom(0, false, timeoutNanos);
    }

    @Override
    public boolean isOpen() {
        return true;
    }

    @Override
    public Configuration configuration() {
        return configuration;
    }

    @Override
    public String hostName() {
        return "host";
    }

    @Override
    public int processId() {
        return 2;
    }

    @Override
    public void report(EcalException problem) {
        problems.add(problem);
    }

    @Override
    public void close() {
        layer.close();
    }
}
