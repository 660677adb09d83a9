package ecal.net.service;

import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Relay;
import ecal.api.spi.Reply;
import ecal.api.spi.ServiceCarrier;
import ecal.net.service.OutgoingParts.Message;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** The server's end of a {@link Duplex}. Its relay pumps, and runs the calls. */
final class SharedSession implements IncomingParts.Listener {
    /** Responses that wait for a client which does not read, each with a thread. */
    private static final int MOST_UNSENT = 1024;

    private static final long PUMP_NANOS = TimeUnit.HOURS.toNanos(1);

    private final String service;
    private final ServiceCarrier.Callee callee;
    private final EntityId client;
    private final NodeContext node;
    private final Relay relay;
    private final Duplex duplex;
    private final Runnable pump = this::pump;
    /** Whether each call that is under way was cancelled. */
    private final Map<Integer, AtomicBoolean> calls = new ConcurrentHashMap<>();

    private final CompletableFuture<Throwable> end = new CompletableFuture<>();

    SharedSession(
            String service, ServiceCarrier.Callee callee, EntityId client, Connection connection, NodeContext node)
            throws IOException {
        this.service = service;
        this.callee = callee;
        this.client = client;
        relay = callee.newRelay();
        this.node = node;
        duplex = new Duplex(connection, node.configuration().limits(), this);
    }

    /** Returns when the connection has ended. */
    void serve() throws MalformedException {
        try {
            relay.whenIdle(pump);
            if (end.join() instanceof MalformedException malformed) {
                throw malformed;
            }
        } finally {
            close();
        }
    }

    void close() {
        duplex.close();
        end.complete(new IOException("closed"));
    }

    @Override
    public void received(int id, CallFormat.Body body) {
        AtomicBoolean cancelled = new AtomicBoolean();
        calls.put(id, cancelled);
        ServiceCarrier.Incoming call = new ServiceCarrier.Incoming(
                client,
                body.method(),
                body.content().type(),
                body.content().payload(),
                () -> cancelled.get() || end.isDone(),
                reply -> respond(id, reply));
        relay.execute(() -> callee.serve(call));
    }

    @Override
    public void refused(int id, String reason) {
        String error = "Service '" + service + "' cannot use the request: " + reason;
        node.report(new EcalException(error));
        relay.execute(() -> respond(id, Reply.failed(error)));
    }

    @Override
    public void cancelled(int id) {
        AtomicBoolean cancelled = calls.get(id);
        if (cancelled == null) {
            duplex.cancel(id);
        } else {
            cancelled.set(true);
        }
    }

    private void respond(int id, Reply reply) {
        AtomicBoolean cancelled = calls.get(id);
        try {
            if (cancelled != null && cancelled.get()) {
                duplex.cancel(id);
                return;
            }
            Message message = new Message(id, slots -> CallFormat.responseHead(reply, slots), reply.payload());
            duplex.send(message, relay.isRunner());
            duplex.awaitTaken(message, relay, MOST_UNSENT);
        } catch (OutOfMemoryError e) {
            // A part may be half written, and the client then at least learns that its calls have failed.
            end.complete(e);
        } finally {
            calls.remove(id);
        }
    }

    private void pump() {
        try {
            duplex.pump(PUMP_NANOS);
            relay.whenIdle(pump);
        } catch (IOException | MalformedException | RuntimeException | OutOfMemoryError e) {
            end.complete(e);
        }
    }
}
