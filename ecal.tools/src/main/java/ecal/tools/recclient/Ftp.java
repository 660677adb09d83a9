package ecal.tools.recclient;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.OptionalLong;
import org.apache.commons.net.ftp.FTP;
import org.apache.commons.net.ftp.FTPClient;
import org.apache.commons.net.ftp.FTPReply;

/** A passive, binary FTP session in which every refusal is an exception. Not thread-safe. */
final class Ftp implements AutoCloseable {
    static final int DEFAULT_PORT = FTP.DEFAULT_PORT;

    private static final int MOST_REPLY_CHARS = 1 << 20;

    private long replyChars;
    private String home = "/";

    private final FTPClient client = new FTPClient() {
        // The library would keep a reply of any length in memory.
        @Override
        @SuppressWarnings("checkstyle:MethodName") // The library's name.
        protected void _connectAction_() throws IOException {
            _connectAction_(new FilterReader(new InputStreamReader(_socket_.getInputStream(), UTF_8)) {
                @Override
                public int read(char[] buffer, int offset, int length) throws IOException {
                    int count = super.read(buffer, offset, length);
                    replyChars += count;
                    if (replyChars > MOST_REPLY_CHARS) {
                        throw new IOException("the server's reply does not end");
                    }
                    return count;
                }
            });
        }
    };

    void logIn(String host, int port, String user, String password) throws IOException {
        client.setControlEncoding(UTF_8.name());
        client.connect(resolve(host), port);
        require(FTPReply.isPositiveCompletion(client.getReplyCode()), "connect");
        require(client.login(user, password), "log in");
        require(client.setFileType(FTP.BINARY_FILE_TYPE), "switch to binary");
        client.enterLocalPassiveMode();
        String current = client.printWorkingDirectory();
        home = current == null ? home : current;
    }

    /** Goes to a folder below the one of the login, and creates what is missing. */
    void enter(List<String> folders) throws IOException {
        replyChars = 0;
        require(client.changeWorkingDirectory(home), "enter " + home);
        for (String folder : folders) {
            if (!client.changeWorkingDirectory(folder)) {
                // This fails too if another host has just created it.
                client.makeDirectory(folder);
                require(client.changeWorkingDirectory(folder), "create " + folder);
            }
        }
    }

    /** Empty if the server does not tell. */
    OptionalLong sizeOf(String name) throws IOException {
        String size = client.getSize(name);
        return size == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(size.strip()));
    }

    /** {@link #endFile} follows the closing of the stream. */
    OutputStream beginFile(String temporary) throws IOException {
        OutputStream stream = client.storeFileStream(temporary);
        require(stream != null, "store a file");
        return stream;
    }

    /** Gives a file its name only if it is whole. eCAL Rec's server reports success even on a full disk. */
    void endFile(String temporary, String name, long size) throws IOException {
        require(client.completePendingCommand(), "store " + name);
        long stored = sizeOf(temporary).orElse(size);
        if (stored != size) {
            throw new IOException("the server has stored " + stored + " of the " + size + " bytes of " + name
                    + "; is its disk full?");
        }
        require(client.rename(temporary, name), "name a file " + name);
    }

    @Override
    public void close() throws IOException {
        client.disconnect();
    }

    private void require(boolean done, String action) throws IOException {
        if (!done) {
            throw new IOException("the server refused to " + action + " ("
                    + String.valueOf(client.getReplyString()).strip() + ")");
        }
    }

    /** eCAL Rec gives its bare host name, which many networks know only through mDNS. */
    @SuppressWarnings("AddressSelection") // Its server listens on IPv4 alone, which the JDK lists first.
    private static InetAddress resolve(String host) throws UnknownHostException {
        try {
            return InetAddress.getByName(host);
        } catch (UnknownHostException e) {
            if (host.contains(".")) {
                throw e;
            }
            return InetAddress.getByName(host + ".local");
        }
    }
}
