package ecal.net.tcp;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Peer;
import ecal.api.spi.Port;
import ecal.api.spi.Recipient;
import ecal.net.peers.Switchboard;
import ecal.net.socket.Connection;
import ecal.net.socket.Listener;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A publisher's port, and the sending to all who connect to it. */
final class TcpOutlet implements Port, Outlet {

    private static final long BRIEF_LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private static final long LARGEST_QUEUE =
            Math.max(8 << 20, Runtime.getRuntime().maxMemory() / 4);

    private final NodeContext node;
    private final OutletContext publisher;
    private final OutgoingFrame frame;
    private final Audience natives;
    private final Seats seats;
    private final Listener listener;

    TcpOutlet(NodeContext node, Switchboard switchboard, OutletContext publisher) {
        this.node = node;
        this.publisher = publisher;
        frame = new OutgoingFrame(publisher.id(), publisher.topic());
        natives = new Audience(publisher);
        seats = new Seats(publisher, frame);
        listener = switchboard.listen("publisher of '" + publisher.topic() + "'", this::serve);
    }

    @Override
    public Outlet outlet() {
        return this;
    }

    @Override
    public LayerOffer offer() {
        return new LayerOffer(Layer.TCP, List.of(), listener.port(), 0);
    }

    @Override
    public Recipient add(Peer subscriber) {
        return subscriber.isJava() ? seats.add(subscriber) : natives.add(subscriber);
    }

    @Override
    public boolean awaitRoom(long size, PublisherOptions options) {
        if (options.reliability() == Reliability.RELIABLE) {
            for (Seat seat : seats.all()) {
                if (!seat.awaitRoom(publisher.patience())) {
                    return false;
                }
            }
            for (Downstream connection : natives.connections()) {
                if (!connection.awaitRoom(publisher.patience())) {
                    return false;
                }
            }
        }
        return true;
    }

    @Override
    public boolean commit(MessageHeader header, MemorySegment payload) {
        long bound = Math.min(publisher.options().tcpQueueBytes(), LARGEST_QUEUE);
        frame.encode(header, payload);
        if ((header.type & MessageHeader.REPEATED) == 0) {
            for (Seat seat : seats.all()) {
                try {
                    seat.send(header, bound);
                } catch (EcalException outOfMemory) {
                    node.report(outOfMemory);
                }
            }
        }
        for (Downstream connection : natives.connections()) {
            try {
                connection.send(frame, header, bound);
            } catch (EcalException outOfMemory) {
                node.report(outOfMemory);
            }
        }
        return true;
    }

    @Override
    public void linger(long deadline) {
        // A native connection may be wanted even if we cannot be sure of it.
        long brief = System.nanoTime() + Math.min(deadline - System.nanoTime(), BRIEF_LINGER_NANOS);
        long unsent = 0;
        for (Seat seat : seats.all()) {
            unsent += seat.awaitFlushed(deadline);
        }
        for (Downstream connection : natives.connections()) {
            int left = connection.awaitFlushed(connection.awaited ? deadline : brief);
            unsent += connection.awaited ? left : 0;
        }
        if (unsent > 0 && publisher.options().reliability() == Reliability.RELIABLE) {
            node.report(new EcalException("The publisher of '" + publisher.topic() + "' closed with " + unsent
                    + " bytes that a slow subscriber had not taken. They are lost if its connection is down or this process ends first; raise "
                    + "java.publisher.send_timeout_ms"));
        }
    }

    @Override
    public void withdraw() {
        Stream.of(seats.all()).forEach(Seat::close);
        natives.close();
        listener.closePort();
    }

    @Override
    public void tidy() {
        seats.tidy();
    }

    @Override
    public void close() {
        withdraw();
    }

    private void serve(Connection connection) throws IOException, MalformedException {
        Handshake.Request request =
                Handshake.readRequest(connection, publisher.id().number());
        Downstream downstream;
        try {
            downstream = new Downstream(connection);
        } catch (IOException e) {
            if (!connection.isOpen()) {
                throw e;
            }
            throw new MalformedException(e.getMessage() + "; check the limit on open files");
        }
        try {
            if (request.pairing() == Handshake.ANONYMOUS ? natives.join(downstream) : seats.join(downstream, request)) {
                downstream.run();
            }
        } finally {
            natives.leave(downstream);
            downstream.close();
        }
    }
}
