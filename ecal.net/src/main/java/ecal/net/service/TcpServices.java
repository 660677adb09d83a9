package ecal.net.service;

import ecal.api.config.Limits;
import ecal.api.core.EntityId;
import ecal.api.spi.CallChannel;
import ecal.api.spi.CallLine;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Port;
import ecal.api.spi.Relay;
import ecal.api.spi.Reply;
import ecal.api.spi.ServiceCarrier;
import ecal.net.peers.Switchboard;
import ecal.net.socket.Connection;
import ecal.net.socket.Listener;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Each server listens on a port for each version of the protocol, and runs the calls of a native client on that connection's own thread. */
public final class TcpServices implements ServiceCarrier {
    private final NodeContext node;
    private final Switchboard switchboard;
    private final Limits limits;

    /** Creates the carrier, which opens nothing until a server or client needs it. */
    public TcpServices(NodeContext node, Switchboard switchboard) {
        this.node = node;
        this.switchboard = switchboard;
        limits = node.configuration().limits();
    }

    @Override
    public Port listen(String service, EntityId server, Callee callee) {
        String owner = "server of '" + service + "'";
        Serving serving = new Serving(service, server, callee, node, limits, ConcurrentHashMap.newKeySet());
        Listener listener = switchboard.listen(owner, serving::serve);
        Listener bare;
        try {
            bare = new Listener(node, owner, serving::serveBare);
        } catch (RuntimeException | Error e) {
            listener.close();
            throw e;
        }
        return new Port(listener.port(), bare.port(), () -> {
            listener.closePort();
            serving.sessions().forEach(SharedSession::close);
            listener.close();
            bare.close();
        });
    }

    @Override
    public CallLine connect(
            EntityId server,
            NodeAddress serverNode,
            int port,
            @Nullable InetAddress source,
            EntityId client,
            Relay relay,
            Consumer<String> onLoss)
            throws IOException {
        Connection connection = switchboard.connect(
                serverNode, server.hostName(), port, source, opened -> Greetings.asClient(opened, client));
        try {
            return new SharedLine(connection, limits, relay, onLoss);
        } catch (IOException e) {
            connection.close();
            throw e;
        }
    }

    @Override
    public CallChannel connectNative(EntityId server, int port, @Nullable InetAddress source, boolean bare)
            throws IOException {
        Connection connection = switchboard.connect(
                NodeAddress.NATIVE,
                server.hostName(),
                port,
                source,
                bare ? _ -> {} : opened -> Greetings.asClient(opened, null));

        try {

            return new TcpCallChannel(connection, limits, bare);
        } catch (IOException e) {
            connection.close();

            throw e;
        }
    }

    private record Serving(
            String service,
            EntityId server,
            Callee callee,
            NodeContext node,
            Limits limits,
            Set<SharedSession> sessions) {
        void serve(Connection connection) throws IOException, MalformedException {
            EntityId client = Greetings.hear(connection);
            // Before the answer, so that a client that is connected is also counted.
            callee.opened(client);
            try {
                Greetings.answer(connection);
                if (client.number() != 0) {
                    serveShared(connection, client);
                    return;
                }
                IncomingFrames requests = new IncomingFrames(connection, FrameType.REQUEST, limits);
                TypeSlots slots = new TypeSlots();
                while (true) {
                    answer(Objects.requireNonNull(requests.next(), "the socket blocks"), slots, connection, client);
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
                BareRequests requests = new BareRequests(connection.input(), limits);
                while (true) {
                    BareRequests.Request request = requests.next();
                    run(client, request.method(), request.payload(), connection, FrameType.BARE_RESPONSE);
                }
            } finally {
                callee.ended(client);
            }
        }

        private void answer(ByteBuffer body, TypeSlots slots, Connection connection, EntityId client)
                throws IOException {
            CallFormat.Body request;
            try {
                request = CallFormat.decode(body, slots, limits);
            } catch (MalformedException e) {
                String error = "Service '" + service + "' cannot use the request: " + e.getMessage();
                respond(connection, FrameType.RESPONSE, "", Reply.failed(error));
                return;
            }
            run(client, request.method(), request.content().payload(), connection, FrameType.RESPONSE);
        }

        private void serveShared(Connection connection, EntityId client) throws IOException, MalformedException {
            SharedSession session = new SharedSession(service, callee, client, connection, node);
            sessions.add(session);
            try {
                session.serve();
            } finally {
                sessions.remove(session);
            }
        }

        /** Returns once the reply is out, as only their order ties it to the request. */
        private void run(EntityId client, String method, ByteBuffer payload, Connection connection, FrameType type) {
            CompletableFuture<Boolean> answered = new CompletableFuture<>();
            callee.serve(new Incoming(client, method, null, payload, () -> !connection.isOpen(), reply -> {
                try {
                    respond(connection, type, method, reply);
                } catch (IOException _) {
                    connection.close();
                } finally {
                    answered.complete(true);
                }
            }));
            answered.join();
        }

        private void respond(Connection connection, FrameType type, String method, Reply reply) throws IOException {
            if (!CallFormat.response(type, service, server, method, reply).writeTo(connection)) {
                throw new IOException("the socket took no bytes");
            }
        }
    }
}
