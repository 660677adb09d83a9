package ecal.tools.foxglove;

import ecal.tools.cli.Terminal;
import java.util.ArrayDeque;
import java.util.Queue;
import org.java_websocket.WebSocketImpl;
import org.java_websocket.exceptions.WebsocketNotConnectedException;
import org.java_websocket.framing.CloseFrame;

/** Counts the frames that wait in a socket against the budget, since the library sets no limit. Thread-safe. */
final class Outbox implements Budget.Backlog {
    private static final int FRAME_OVERHEAD = 256;

    private final WebSocketImpl socket;
    private final Budget budget;
    private final Queue<Long> sizes = new ArrayDeque<>();
    private long bytes;

    Outbox(WebSocketImpl socket, Budget budget) {
        this.socket = socket;
        this.budget = budget;
    }

    /** Sends one frame if there is room for it. */
    boolean offer(long size, Runnable sending) {
        synchronized (budget) {
            boolean admitted = budget.admits(this, FRAME_OVERHEAD + size);
            if (admitted) {
                put(size, sending);
            }
            return admitted;
        }
    }

    /** Sends one frame that cannot be dropped. */
    void put(long size, Runnable sending) {
        synchronized (budget) {
            try {
                sending.run();
                sizes.add(FRAME_OVERHEAD + size);
                bytes += FRAME_OVERHEAD + size;
            } catch (WebsocketNotConnectedException _) {
                // The server is about to hear of that.
            }
        }
    }

    @Override
    public long bytes() {
        while (sizes.size() > socket.outQueue.size()) {
            bytes -= sizes.remove();
        }
        return bytes;
    }

    @Override
    public long firstBytes() {
        return sizes.isEmpty() ? 0 : sizes.element();
    }

    @Override
    public boolean isClosed() {
        return socket.isClosed();
    }

    @Override
    public void abandon() {
        Terminal.note("disconnected a viewer that was behind, to free its memory; JAVA_OPTS=-Xmx... gives more");
        socket.closeConnection(CloseFrame.POLICY_VALIDATION, "The viewer does not keep up");
    }
}
