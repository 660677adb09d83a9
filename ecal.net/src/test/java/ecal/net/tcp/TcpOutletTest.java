package ecal.net.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Patience;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import ecal.net.peers.Switchboard;
import ecal.net.socket.StubNode;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A reliable publisher's end against subscribers that connect like native ones and then never read. */
class TcpOutletTest implements OutletContext {
    private static final MemorySegment PAYLOAD = Arena.ofAuto().allocate(1 << 20);
    private static final int MORE_THAN_SOCKETS_HOLD = 100;

    private final StubNode node = new StubNode(Configuration.defaults());
    private final Patience patience = new Patience();
    private final List<Peer> subscribers = new ArrayList<>();

    @AutoClose
    private final TcpOutlet outlet = new TcpOutlet(node, new Switchboard(node), this);

    @Test
    void nativeSubscriberIsAttachedOnceEveryProcessOfItsHostHasConnected() throws IOException {
        register(10);
        Recipient recipient = outlet.add(register(11));
        assertThat(recipient.isAttached()).isFalse();

        try (Socket _ = connect()) {
            assertThat(recipient.isAttached()).isFalse();
            try (Socket _ = connect()) {
                assertThat(recipient.isAttached()).isTrue();
                assertThat(outlet.add(register(11)).isAttached()).isTrue();
            }
        }
    }

    @Test
    void connectionThatAnotherLayerServesHoldsNobodyBack() throws IOException {
        try (Socket _ = connect()) {
            assertThat(sendUntilFull()).isFalse();
        }
    }

    @Test
    void subscriberIsWaitedForUntilItsRegistrationEnds() throws IOException {
        try (Socket _ = connect()) {
            Recipient recipient = outlet.add(register(10));
            recipient.activate();
            assertThat(sendUntilFull()).isTrue();

            recipient.close();
            assertThat(sendUntilFull()).isFalse();
        }
    }

    @Test
    void brokenConnectionIsNotWaitedFor() throws IOException {
        try (Socket _ = connect()) {
            outlet.add(register(10)).activate();
            assertThat(sendUntilFull()).isTrue();
        }
        assertThat(awaitRoom(TimeUnit.SECONDS.toNanos(20))).isTrue();
    }

    @Test
    void closingWithUnsentBytesIsReported() throws Exception {
        try (Socket _ = connect()) {
            outlet.add(register(10)).activate();
            sendUntilFull();
            outlet.linger(System.nanoTime());
            assertThat(node.nextProblem()).contains("bytes that a slow subscriber had not taken");
        }
    }

    @Test
    void strangerIsClosedAndTheNextSubscriberServed() throws Exception {
        try (Socket stranger =
                new Socket(InetAddress.getLoopbackAddress(), outlet.offer().port())) {
            stranger.getOutputStream().write("GET / HTTP/1".getBytes(StandardCharsets.US_ASCII));
            assertThat(stranger.getInputStream().read()).isNegative();
            assertThat(node.nextProblem()).contains("not an eCAL handshake");
        }
        connect().close();
    }

    private boolean sendUntilFull() {
        for (int i = 0; i < MORE_THAN_SOCKETS_HOLD; i++) {
            if (!awaitRoom(TimeUnit.MILLISECONDS.toNanos(100))) {
                return true;
            }
            outlet.commit(new MessageHeader(7, () -> true), PAYLOAD);
        }
        return false;
    }

    private boolean awaitRoom(long nanos) {
        patience.allow(nanos);
        return outlet.awaitRoom(PAYLOAD.byteSize(), options());
    }

    private Peer register(int process) {
        EntityId id = new EntityId(100 + subscribers.size(), process, StubNode.HOST);
        subscribers.add(new Peer(id, LayerOffer.of(Layer.TCP), NodeAddress.NATIVE, 0, null));
        return subscribers.getLast();
    }

    private Socket connect() throws IOException {
        byte[] handshake = HexFormat.of().parseHex("0c000100010000000000000000");
        Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), outlet.offer().port());
        socket.getOutputStream().write(handshake);
        assertThat(socket.getInputStream().readNBytes(handshake.length)).isEqualTo(handshake);
        return socket;
    }

    @Override
    public EntityId id() {
        return new EntityId(7, 1, StubNode.HOST);
    }

    @Override
    public String topic() {
        return "topic";
    }

    @Override
    public PublisherOptions options() {
        return node.configuration().publisher().reliability(Reliability.RELIABLE);
    }

    @Override
    public List<Peer> subscribersWith(Layer layer) {
        return subscribers;
    }

    @Override
    public void offerChanged() {}

    @Override
    public Patience patience() {
        return patience;
    }

    @Override
    public void betweenSends(Runnable chore) {
        chore.run();
    }
}
