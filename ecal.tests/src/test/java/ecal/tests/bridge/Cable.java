package ecal.tests.bridge;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A bridge's way to its broker, which can be cut, slowed, or made to break under a large message. */
final class Cable implements AutoCloseable {
    private static final int CHUNK_BYTES = 10_000;

    /** A connection ends once it has carried more to the broker. */
    volatile long mostBytesUp = Long.MAX_VALUE;
    /** After each 10 kB from the broker. */
    volatile long pauseMillis;
    /** If not 0, the broker seems to demand this keep-alive. */
    volatile byte keepAliveSeconds;

    private final ServerSocket door = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private boolean isCut;

    Cable(Mosquitto broker) throws IOException {
        Thread.ofVirtual().start(() -> {
            while (!door.isClosed()) {
                try {
                    join(door.accept(), broker.port());
                } catch (IOException _) {
                    // It is closed, or the bridge tries again.
                }
            }
        });
    }

    String url() {
        return "tcp://127.0.0.1:" + door.getLocalPort();
    }

    synchronized void cut() throws IOException {
        isCut = true;
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    synchronized void mend() {
        isCut = false;
    }

    @Override
    public void close() throws IOException {
        door.close();
        cut();
    }

    private synchronized void join(Socket bridge, int port) throws IOException {
        if (isCut) {
            bridge.close();
            return;
        }
        Socket broker = new Socket(InetAddress.getLoopbackAddress(), port);
        sockets.addAll(Set.of(bridge, broker));
        Thread.ofVirtual().start(() -> carry(bridge, broker, true));
        Thread.ofVirtual().start(() -> carry(broker, bridge, false));
    }

    private void carry(Socket from, Socket to, boolean isUp) {
        try (from;
                to) {
            InputStream in = from.getInputStream();
            OutputStream out = to.getOutputStream();
            if (!isUp && keepAliveSeconds != 0) {
                addKeepAlive(in, out);
            }
            byte[] bytes = new byte[CHUNK_BYTES];
            long total = 0;
            for (int count = in.read(bytes); count > 0; count = in.read(bytes)) {
                total += count;
                if (isUp && total > mostBytesUp) {
                    return;
                }
                out.write(bytes, 0, count);
                Thread.sleep(isUp ? 0 : pauseMillis * count / CHUNK_BYTES);
            }
        } catch (IOException | InterruptedException _) {
            // The connection has ended.
        }
    }

    /** Appends the property to the broker's CONNACK, since Mosquitto itself demands no less than 10 s. */
    private void addKeepAlive(InputStream in, OutputStream out) throws IOException {
        byte[] head = in.readNBytes(2);
        byte[] rest = in.readNBytes(head[1]);
        byte[] property = {0x13, 0, keepAliveSeconds};
        head[1] += (byte) property.length;
        rest[2] += (byte) property.length;
        out.write(head);
        out.write(rest);
        out.write(property);
    }
}
