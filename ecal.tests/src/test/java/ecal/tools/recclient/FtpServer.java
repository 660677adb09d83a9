package ecal.tools.recclient;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Takes uploads on loopback, one session at a time. Like eCAL Rec's, it replaces no file and hides a full disk. */
final class FtpServer implements AutoCloseable {
    static final String PASSWORD = "open sesame";

    enum Quirk {
        NONE,
        /** It stores only half of an HDF5 file. */
        FULL_DISK,
        REFUSES_FILES,
        NEVER_READS,
        ENDLESS_GREETING,
        REPLACES_FILES
    }

    final List<String> commands = new CopyOnWriteArrayList<>();
    volatile Quirk quirk = Quirk.NONE;

    private final Path root;
    private final ServerSocket control = listen();
    private final ServerSocket data = listen();
    private Path folder;
    private Path renamed;

    FtpServer(Path root) throws IOException {
        this.root = Files.createDirectories(root);
        Thread.ofVirtual().start(this::accept);
    }

    int port() {
        return control.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        data.close();
        control.close();
    }

    private static ServerSocket listen() throws IOException {
        return new ServerSocket(0, 5, InetAddress.ofLiteral("127.0.0.1"));
    }

    private void accept() {
        while (!control.isClosed()) {
            try (Socket socket = control.accept()) {
                socket.setTcpNoDelay(true);
                converse(
                        new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)),
                        new OutputStreamWriter(socket.getOutputStream(), UTF_8));
            } catch (IOException _) {
                // The client has given up, or the test is over.
            }
        }
    }

    private void converse(BufferedReader in, Writer out) throws IOException {
        while (quirk == Quirk.ENDLESS_GREETING) {
            out.write("220-hello");
        }
        folder = root;
        reply(out, "220 hello");
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            commands.add(line);
            String[] words = (line + " ").split(" ", 2);
            reply(out, answer(words[0], words[1].strip(), out));
        }
    }

    private String answer(String command, String argument, Writer out) throws IOException {
        Path path = argument.equals("/") ? root : folder.resolve(argument);
        return switch (command) {
            case "USER" -> "331 password";
            case "PASS" -> argument.equals(PASSWORD) ? "230 welcome" : "530 wrong password";
            case "TYPE" -> "200 ok";
            case "PWD" -> "257 \"/\"";
            case "CWD" -> {
                folder = Files.isDirectory(path) ? path : folder;
                yield folder.equals(path) ? "250 ok" : "550 no such folder";
            }
            case "MKD" -> "257 " + Files.createDirectory(path).getFileName();
            case "PASV" -> "227 (127,0,0,1," + data.getLocalPort() / 256 + "," + data.getLocalPort() % 256 + ")";
            case "STOR" -> store(path, out);
            case "SIZE" -> Files.exists(path) ? "213 " + Files.size(path) : "550 no such file";
            case "RNFR" -> {
                renamed = path;
                yield "350 go on";
            }
            case "RNTO" ->
                Files.exists(path) && quirk != Quirk.REPLACES_FILES
                        ? "450 it exists"
                        : "250 "
                                + Files.move(renamed, path, StandardCopyOption.ATOMIC_MOVE)
                                        .getFileName();
            default -> "500 unknown";
        };
    }

    private String store(Path file, Writer out) throws IOException {
        if (quirk == Quirk.NEVER_READS) {
            return "150 go on";
        }
        try (Socket socket = data.accept()) {
            if (quirk == Quirk.REFUSES_FILES) {
                return "552 over quota";
            }
            reply(out, "150 go on");
            byte[] bytes = socket.getInputStream().readAllBytes();
            boolean cut = quirk == Quirk.FULL_DISK && new String(bytes, UTF_8).startsWith("HDF", 1);
            Files.write(file, cut ? Arrays.copyOf(bytes, bytes.length / 2) : bytes);
            return "226 done";
        }
    }

    private static void reply(Writer out, String line) throws IOException {
        out.write(line + "\r\n");
        out.flush();
    }
}
