package ecal.tools.foxglove;

import ecal.tools.cli.Terminal;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.java_websocket.WebSocket;
import org.java_websocket.WebSocketAdapter;
import org.java_websocket.WebSocketImpl;
import org.java_websocket.drafts.Draft;
import org.java_websocket.drafts.Draft_6455;
import org.java_websocket.exceptions.InvalidDataException;
import org.java_websocket.framing.CloseFrame;
import org.java_websocket.framing.Framedata;
import org.java_websocket.handshake.ClientHandshake;
import org.java_websocket.handshake.ServerHandshakeBuilder;
import org.java_websocket.protocols.Protocol;
import org.java_websocket.server.DefaultWebSocketServerFactory;
import org.java_websocket.server.WebSocketServer;
import org.jspecify.annotations.Nullable;

/** Accepts the WebSocket connections of viewers, within limits that the library lacks, and hands what they send to a hub. */
final class Door extends WebSocketServer implements AutoCloseable {
    private static final int MAX_FRAME_BYTES = 4 << 20;
    private static final int MAX_HANDSHAKE_BYTES = 64 << 10;
    /** The viewers' own sites, their desktop apps, and copies served on this host. */
    private static final Pattern KNOWN_ORIGINS = Pattern.compile(
            "https://(app\\.foxglove\\.dev|lichtblick-suite\\.github\\.io)|file://|https?://(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d{1,5})?",
            Pattern.CASE_INSENSITIVE);

    private final Hub hub;
    private final Budget budget;
    private final List<String> origins;
    private final CompletableFuture<Optional<Exception>> started = new CompletableFuture<>();
    private final Set<String> refused = new HashSet<>();

    Door(InetSocketAddress address, List<String> origins, Hub hub, Budget budget) {
        super(
                address,
                1,
                List.of(new Draft_6455(
                        List.of(),
                        List.of(new Protocol("foxglove.websocket.v1"), new Protocol("foxglove.sdk.v1")),
                        MAX_FRAME_BYTES)));
        this.hub = hub;
        this.budget = budget;
        this.origins = origins;
    }

    /** Returns once it listens. */
    void open() throws IOException {
        setDaemon(true);
        setReuseAddr(true);
        setTcpNoDelay(true);
        setWebSocketFactory(new DefaultWebSocketServerFactory() {
            @Override
            public WebSocketImpl createWebSocket(WebSocketAdapter listener, List<Draft> drafts) {
                return new BoundedSocket(listener, drafts);
            }
        });
        start();
        Optional<Exception> failure = started.join();
        if (failure.isPresent()) {
            throw new IOException(failure.get().getMessage(), failure.get());
        }
    }

    /** The library can overlook a frame that is queued just as it finishes writing. */
    void nudge() {
        getConnections().stream().filter(WebSocket::hasBufferedData).forEach(this::onWriteDemand);
    }

    @Override
    public ServerHandshakeBuilder onWebsocketHandshakeReceivedAsServer(
            WebSocket socket, Draft draft, ClientHandshake request) throws InvalidDataException {
        // Any page that the user has open can reach loopback. Only programs send no origin.
        String origin = request.getFieldValue("Origin");
        if (request.hasFieldValue("Origin")
                && !KNOWN_ORIGINS.matcher(origin).matches()
                && origins.stream().noneMatch(origin::equalsIgnoreCase)) {
            throw refuse("refused a page from " + origin.substring(0, Math.min(origin.length(), 200))
                    + "; --allow-origin admits it");
        }
        if (getConnections().size() >= Budget.MAX_VIEWERS) {
            throw refuse("refused a viewer, because there are " + Budget.MAX_VIEWERS);
        }
        return super.onWebsocketHandshakeReceivedAsServer(socket, draft, request);
    }

    @Override
    public void onStart() {
        started.complete(Optional.empty());
    }

    @Override
    public void onOpen(WebSocket socket, ClientHandshake request) {
        Viewer viewer = new Viewer((WebSocketImpl) socket, budget);
        socket.setAttachment(viewer);
        hub.join(viewer);
    }

    @Override
    public void onClose(WebSocket socket, int code, String reason, boolean remote) {
        // The hub finds that by itself; this may run under any lock.
    }

    @Override
    public void onMessage(WebSocket socket, String json) {
        hub.obey(socket.getAttachment(), json);
    }

    @Override
    public void onMessage(WebSocket socket, ByteBuffer frame) {
        hub.publish(socket.getAttachment(), frame);
    }

    @Override
    public void onWebsocketPing(WebSocket socket, Framedata ping) {
        socket.<Viewer>getAttachment()
                .answer(ping.getPayloadData().remaining(), () -> super.onWebsocketPing(socket, ping));
    }

    @Override
    public void onError(@Nullable WebSocket socket, Exception cause) {
        if (socket == null && !started.complete(Optional.of(cause))) {
            Terminal.note("the server has failed: " + cause);
        }
    }

    @Override
    public void close() {
        try {
            stop(500);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    private InvalidDataException refuse(String reason) {
        if (refused.size() < 100 && refused.add(reason)) {
            Terminal.note(reason);
        }
        return new InvalidDataException(CloseFrame.POLICY_VALIDATION, reason);
    }

    /** The library would collect a handshake of any length. */
    private static final class BoundedSocket extends WebSocketImpl {
        private long handshakeBytes;

        BoundedSocket(WebSocketAdapter listener, List<Draft> drafts) {
            super(listener, drafts);
        }

        @Override
        public void decode(ByteBuffer bytes) {
            handshakeBytes += getAttachment() == null ? bytes.remaining() : 0;
            if (handshakeBytes > MAX_HANDSHAKE_BYTES) {
                closeConnection(CloseFrame.TOOBIG, "The handshake is too long");
            } else {
                super.decode(bytes);
            }
        }
    }
}
