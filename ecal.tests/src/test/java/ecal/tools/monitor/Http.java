package ecal.tools.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URI;
import java.util.Locale;

/** One exchange over a plain socket, since the JDK's clients do not let a test choose Host and Origin. */
record Http(int status, String lowerCaseHeaders, String body) {
    static Http get(URI server, String target) {
        return send(server, "GET " + target, "Host: " + server.getAuthority());
    }

    static Http send(URI server, String methodAndTarget, String... headers) {
        try (Socket socket = new Socket(server.getHost(), server.getPort())) {
            socket.setSoTimeout(20_000);
            String request = methodAndTarget + " HTTP/1.1\r\nConnection: close\r\n" + String.join("\r\n", headers);
            socket.getOutputStream().write((request + "\r\n\r\n").getBytes(UTF_8));
            String[] parts = new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
            return new Http(Integer.parseInt(parts[0].substring(9, 12)), parts[0].toLowerCase(Locale.ROOT), parts[1]);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
