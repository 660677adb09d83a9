package ecal.api.internal.service;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import ecal.api.spi.CallChannel;
import ecal.api.spi.Reply;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Calls a server of the same node or isolated system. The handler runs on another thread, so that the caller can keep
 * its deadline.
 */
final class InNodeChannel implements CallChannel {
    private final NodeServer server;
    private final EntityId client;
    private final NodeRuntime runtime;
    private @Nullable Reply reply;
    private boolean closed;

    InNodeChannel(NodeServer server, EntityId client, NodeRuntime runtime) {
        this.server = server;
        this.client = client;
        this.runtime = runtime;
        server.opened(client);
        server.directChannels.add(this);
    }

    @Override
    public boolean send(String method, DataType type, ByteBuffer request, long deadline) {
        if (exceeds(request, server.runtime)) {
            deliver(tooLarge("request", request, "server", server.runtime));
            return true;
        }
        ByteBuffer own = Payloads.copy(request);
        runtime.workers().execute(() -> {
            try {
                server.serve(method, type, own, this::deliver);
            } catch (IOException _) {
                close();
            }
        });
        return true;
    }

    @Override
    public synchronized @Nullable Reply receive(long deadline) throws IOException {
        Waiting.on(this, () -> reply != null || closed, deadline - System.nanoTime());
        Reply taken = reply;
        reply = null;
        if (taken == null && closed) {
            throw new IOException("the server has gone");
        }
        return taken;
    }

    @Override
    public synchronized boolean isBroken() {
        return closed;
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            server.ended(client);
            server.directChannels.remove(this);
            notifyAll();
        }
    }

    private synchronized void deliver(Reply lent) {
        if (closed) {
            return;
        }
        reply = exceeds(lent.payload(), runtime)
                ? tooLarge("response", lent.payload(), "client", runtime)
                : new Reply(
                        lent.executed(), lent.returnValue(), lent.type(), Payloads.copy(lent.payload()), lent.error());
        notifyAll();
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
