package ecal.net.service;

import ecal.api.config.Limits;
import ecal.api.spi.CallChannel;
import ecal.api.spi.MalformedException;
import ecal.api.spi.Reply;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The client's end of a connection to a native server. The calling thread writes and reads by itself. The socket does not block, so that
 * neither a deadline nor an interrupt costs the connection.
 */
final class TcpCallChannel implements CallChannel {
    /** Even on a link with a small frame size, a request up to this size is one TCP segment. */
    private static final int ONE_SEGMENT = 1200;

    private final Connection connection;
    /** Whether it speaks version 0 of the protocol. */
    private final boolean bare;

    private final TypeSlots slots = new TypeSlots();
    private final Limits limits;
    private final IncomingFrames responses;

    /** Whether a server of version 0 may have taken the last request for several, and may answer each. */
    private boolean mayBeSplit;

    TcpCallChannel(Connection connection, Limits limits, boolean bare) throws IOException {

        this.bare = bare;
        this.connection = connection;

        this.limits = limits;
        responses = new IncomingFrames(connection, bare ? FrameType.BARE_RESPONSE : FrameType.RESPONSE, limits);
        connection.unblock();
    }

    @Override
    public boolean send(String method, ByteBuffer request, long deadline) throws IOException {
        if (responses.hasSurplus()) {
            throw new IOException("the server sent more than one response to a call");
        }
        mayBeSplit = bare && request.remaining() + (long) method.length() > ONE_SEGMENT;
        OutgoingMessage message = CallFormat.request(method, request, bare);
        while (!message.writeTo(connection)) {
            if (!await(false, deadline)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public @Nullable Reply receive(long deadline) throws IOException, MalformedException {
        while (await(true, deadline)) {
            ByteBuffer body = responses.next();
            if (body != null) {
                Reply reply = CallFormat.decode(body, slots, limits).content();

                mayBeSplit &= !reply.executed();
                return mayBeSplit
                        ? Reply.failed(
                                reply.error()
                                        + " (a server of eCAL 5.12 fails a large request that reaches it in pieces; call again, send less, or upgrade it)")
                        : reply;
            }
        }
        return null;
    }

    @Override
    public boolean isReusable() {
        return !mayBeSplit;
    }

    @Override
    public boolean isBroken() {
        try {
            return connection.read(ByteBuffer.allocate(1)) != 0;
        } catch (IOException _) {
            return true;
        }
    }

    @Override
    public void close() {

        connection.close();
    }

    /** Returns false if the time was up, or the thread interrupted, before the wait. */
    private boolean await(boolean input, long deadline) throws IOException {
        long left = deadline - System.nanoTime();
        if (left <= 0 || Thread.currentThread().isInterrupted()) {
            return false;
        }
        connection.await(input, !input, left);
        return true;
    }
}
