package ecal.api.internal.service;

import ecal.api.core.EntityId;
import ecal.api.internal.runtime.Lockstep;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.CallLine;
import ecal.api.spi.Reply;
import ecal.api.spi.ServiceCarrier;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Calls a server of the same node or isolated system. The handler runs on another thread, so that the caller can keep its deadline; in a lockstep system it is part of the caller's step. */
final class InNodeLine implements CallLine {
    private static final String GONE = "Connection closed: the server has gone";

    private final NodeServer server;
    private final EntityId client;
    private final NodeRuntime runtime;
    private final Consumer<String> onLoss;
    private final Set<Exchange> open = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean closed = new AtomicBoolean();

    InNodeLine(NodeServer server, EntityId client, NodeRuntime runtime, Consumer<String> onLoss) {
        this.server = server;
        // The server tells its connections apart by identity.
        this.client = new EntityId(client.number(), client.processId(), client.hostName());
        this.runtime = runtime;
        this.onLoss = onLoss;
        server.opened(this.client);
        server.directLines.add(this);
    }

    @Override
    public void start(Exchange call, boolean attended) {
        open.add(call);
        if (closed.get()) {
            deliver(call, Reply.failed(GONE));
        } else if (exceeds(call.payload(), server.runtime)) {
            deliver(call, tooLarge("request", call.payload(), "server", server.runtime));
        } else {
            // In lockstep the caller cannot give the call up, as it is the one that serves it.
            BooleanSupplier late = () -> runtime.lockstep() != null && call.deadline() - System.nanoTime() < 0;
            ServiceCarrier.Incoming incoming = new ServiceCarrier.Incoming(
                    client,
                    call.method(),
                    call.type(),
                    Payloads.copy(call.payload()),
                    () -> call.isOver() || late.getAsBoolean(),
                    reply -> {
                        if (reply.executed() || !late.getAsBoolean()) {
                            deliver(call, reply);
                        }
                    });
            serve(incoming, attended);
        }
    }

    @Override
    public void cancel(Exchange call, boolean followed) {
        if (!followed) {
            open.remove(call);
        }
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            server.ended(client);
            server.directLines.remove(this);
            onLoss.accept(GONE);
            open.forEach(call -> deliver(call, Reply.failed(GONE)));
        }
    }

    /** In lockstep, a handler's asynchronous call takes its turn, as it may lead back to a dispatcher that is waiting for that handler. */
    private void serve(ServiceCarrier.Incoming call, boolean attended) {
        Lockstep system = runtime.lockstep();
        if (system == null) {
            runtime.workers().execute(() -> server.serve(call));
        } else if (!attended && system.calls.get() > 0) {
            runtime.runStep(() -> serve(call, true));
        } else {
            system.calls.incrementAndGet();
            try {
                server.serve(call);
            } finally {
                system.calls.decrementAndGet();
            }
        }
    }

    private void deliver(Exchange call, Reply lent) {
        Reply reply = exceeds(lent.payload(), runtime)
                ? tooLarge("response", lent.payload(), "client", runtime)
                : new Reply(
                        lent.executed(), lent.returnValue(), lent.type(), Payloads.copy(lent.payload()), lent.error());
        if (open.remove(call)) {
            call.end(reply);
        }
    }

    private static boolean exceeds(ByteBuffer payload, NodeRuntime receiver) {
        return payload.remaining() > receiver.configuration().limits().messageBytes();
    }

    private static Reply tooLarge(String what, ByteBuffer payload, String role, NodeRuntime receiver) {
        return Reply.failed("The " + what + " has " + payload.remaining() + " bytes, but the " + role
                + "'s java.limits.message_bytes is "
                + receiver.configuration().limits().messageBytes());
    }
}
