package ecal.net.service;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.spi.CallChannel;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Port;
import ecal.api.spi.Reply;
import ecal.api.spi.ServiceCarrier;
import ecal.net.socket.Connection;
import ecal.net.socket.Dialer;
import ecal.net.socket.Listener;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Selector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Each server listens on a port for each version of the protocol, and runs the calls of a connection on that connection's own thread. */
public final class TcpServices implements ServiceCarrier {
    private final NodeContext node;
    private final Dialer dialer;
    private final Limits limits;

    /** Creates the carrier, which opens nothing until a server or client needs it. */
    public TcpServices(NodeContext node, Dialer dialer) {
        this.node = node;
        this.dialer = dialer;
        limits = node.configuration().limits();
    }

    @Override
    public Port listen(String service, EntityId server, Callee callee) {
        String owner = "server of '" + service + "'";
        Serving serving = new Serving(service, server, callee, limits);
        Listener listener = new Listener(node, owner, serving::serve);
        Listener bare;
        try {
            bare = new Listener(node, owner, serving::serveBare);
        } catch (RuntimeException | Error e) {
            listener.close();
            throw e;
        }
        return new Port(listener.port(), bare.port(), () -> {
            listener.close();
            bare.close();
        });
    }

    @Override
    public CallChannel connect(EntityId server, int port, @Nullable InetAddress source, @Nullable EntityId client)
            throws IOException {
        return open(
                dialer.connect(server.hostName(), port, source, opened -> Greetings.asClient(opened, client)),
                false,
                client != null);
    }

    @Override
    public CallChannel connectBare(EntityId server, int port, @Nullable InetAddress source) throws IOException {
        return open(dialer.connect(server.hostName(), port, source, _ -> {}), true, false);
    }

    private CallChannel open(Connection connection, boolean bare, boolean tellsTypes) throws IOException {
        Selector selector = null;
        try {
            selector = Selector.open();
            return new TcpCallChannel(connection, selector, limits, bare, tellsTypes);
        } catch (IOException e) {
            connection.close();
            Connection.release(selector);
            throw e;
        }
    }

    private record Serving(String service, EntityId server, Callee callee, Limits limits) {
        void serve(Connection connection) throws IOException, MalformedException {
            EntityId client = Greetings.hear(connection);
            // Before the answer, so that a client that is connected is also counted.
            callee.opened(client);
            try {
                Greetings.answer(connection);
                IncomingFrames requests = new IncomingFrames(connection.channel(), FrameType.REQUEST, limits);
                TypeSlots slots = new TypeSlots();
                while (true) {
                    answer(Objects.requireNonNull(requests.next(), "the socket blocks"), slots, connection);
                }
            } finally {
                callee.ended(client);
            }
        }

        /** A client of eCAL 5.12 never connects again, so its connection may stay idle for ever. */
        void serveBare(Connection connection) throws IOException, MalformedException {
            EntityId client = new EntityId(0, 0, connection.address().getHostAddress());
            callee.opened(client);
            try {
                BareRequests requests =
                        new BareRequests(connection.channel().socket().getInputStream(), limits);
                while (true) {
                    BareRequests.Request request = requests.next();
                    callee.serve(
                            request.method(),
                            null,
                            request.payload(),
                            reply -> respond(connection, FrameType.BARE_RESPONSE, request.method(), reply, null));
                }
            } finally {
                callee.ended(client);
            }
        }

        private void answer(ByteBuffer body, TypeSlots slots, Connection connection) throws IOException {
            CallFormat.Body request;
            try {
                request = CallFormat.decode(body, slots, limits);
            } catch (MalformedException e) {
                String error = "Service '" + service + "' cannot use the request: " + e.getMessage();
                respond(connection, FrameType.RESPONSE, "", Reply.failed(error), null);
                return;
            }
            DataType type = request.content().type();
            callee.serve(
                    request.method(),
                    type,
                    request.content().payload(),
                    reply -> respond(
                            connection, FrameType.RESPONSE, request.method(), reply, type == null ? null : slots));
        }

        private void respond(
                Connection connection, FrameType type, String method, Reply reply, @Nullable TypeSlots slots)
                throws IOException {
            if (!CallFormat.response(type, service, server, method, reply, slots)
                    .writeTo(connection.channel())) {
                throw new IOException("the socket took no bytes");
            }
        }
    }
}
