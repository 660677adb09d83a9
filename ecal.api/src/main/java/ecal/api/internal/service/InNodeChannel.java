package ecal.api.internal.service;

import ecal.api.core.EntityId;
import ecal.api.internal.runtime.Waiting;
import ecal.api.spi.CallChannel;
import ecal.api.spi.Reply;
import ecal.api.spi.ServiceCarrier;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Calls a server of the same node or isolated system. The handler runs on another thread, so that the caller can keep its deadline. */
final class InNodeChannel implements CallChannel {
    private final ServiceCarrier.Callee server;
    private final EntityId client;
    private final Executor workers;
    private @Nullable Reply reply;
    private boolean closed;

    InNodeChannel(ServiceCarrier.Callee server, EntityId client, Executor workers) {
        this.server = server;
        this.client = client;
        this.workers = workers;
        server.opened(client);
    }

    @Override
    public boolean send(String method, ByteBuffer request, long deadline) {
        ByteBuffer own = Payloads.copy(request);
        workers.execute(() -> {
            try {
                server.serve(method, own, this::deliver);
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
            throw new IOException("the channel is closed");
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
            notifyAll();
        }
    }

    private synchronized void deliver(Reply lent) {
        reply = new Reply(lent.executed(), lent.returnValue(), Payloads.copy(lent.payload()), lent.error());
        notifyAll();
    }
}
