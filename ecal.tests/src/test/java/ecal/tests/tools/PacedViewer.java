package ecal.tests.tools;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.tests.harness.Nodes;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A viewer of a server's only topic that reads when the test says so, which the real client cannot. */
final class PacedViewer implements AutoCloseable {
    private static final int TEXT = 0x81;
    private static final int MESSAGE_HEADER = 13;
    private static final Pattern CHANNEL = Pattern.compile("\"id\": ?(\\d+)");

    private final Socket socket;
    private final DataInputStream in;
    private final List<String> statuses = new ArrayList<>();

    /** Returns once the server has taken its subscription. */
    PacedViewer(String url) {
        try {
            socket = new Socket("127.0.0.1", URI.create(url).getPort());
            socket.setSoTimeout((int) Nodes.WAIT.toMillis());
            socket.setTcpNoDelay(true);
            in = new DataInputStream(socket.getInputStream());
            socket.getOutputStream().write(request("foxglove.sdk.v1", "http://localhost"));
            for (int last = 0; last != 0x0d0a0d0a; ) {
                last = last << 8 | in.readUnsignedByte();
            }
            Matcher channel = CHANNEL.matcher("");
            while (!channel.find()) {
                channel.reset(nextText());
            }
            send("{\"op\":\"subscribe\",\"subscriptions\":[{\"id\":0,\"channelId\":" + channel.group(1) + "}]}");
            // The server answers only what it refuses, and takes requests in order.
            send("{}");
            nextText();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte[] request(String subprotocol, String origin) {
        return ("GET / HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                        + "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Protocol: "
                        + subprotocol + "\r\nOrigin: " + origin + "\r\n\r\n")
                .getBytes(US_ASCII);
    }

    /** Reads up to the next message, and returns its size. */
    int next() {
        try {
            while (in.readUnsignedByte() == TEXT) {
                statuses.add(new String(body(), UTF_8));
            }
            return body().length - MESSAGE_HEADER;
        } catch (IOException e) {
            throw new UncheckedIOException("after " + statuses, e);
        }
    }

    List<String> statuses() {
        return statuses;
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String nextText() throws IOException {
        in.readUnsignedByte();
        return new String(body(), UTF_8);
    }

    private byte[] body() throws IOException {
        int size = in.readUnsignedByte();
        return in.readNBytes(size == 127 ? (int) in.readLong() : size == 126 ? in.readUnsignedShort() : size);
    }

    /** With a mask of zeros. */
    private void send(String json) throws IOException {
        socket.getOutputStream().write(new byte[] {(byte) TEXT, (byte) (0x80 | json.length()), 0, 0, 0, 0});
        socket.getOutputStream().write(json.getBytes(US_ASCII));
    }
}
