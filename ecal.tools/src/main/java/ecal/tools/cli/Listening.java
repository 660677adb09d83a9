package ecal.tools.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import picocli.CommandLine.Option;

/** Where a command's server listens. */
public final class Listening {
    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "Listen on this port; 0 takes a free one. Default: ${DEFAULT-VALUE}.")
    int port;

    @Option(
            names = "--bind",
            paramLabel = "ADDRESS",
            description = "Listen on this address. There is no login. Default: ${DEFAULT-VALUE}.")
    String bind = "127.0.0.1";

    public Listening(int defaultPort) {
        port = defaultPort;
    }

    /** Ends the command if an option is wrong. */
    public InetSocketAddress address() {
        if (port < 0 || port > 65_535) {
            throw new Failure(Failure.USAGE, "--port must be between 0 and 65535, not " + port);
        }
        try {
            return new InetSocketAddress(InetAddress.ofLiteral(bind.equals("localhost") ? "127.0.0.1" : bind), port);
        } catch (IllegalArgumentException _) {
            throw new Failure(Failure.USAGE, "--bind takes an IP address, such as 0.0.0.0, not '" + bind + "'");
        }
    }

    /** Host and port for a URL, given the port that the server has got. */
    public String authority(int actualPort) {
        String host = address().getHostString();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + actualPort;
    }

    /** Warns if other hosts can connect. */
    public void noteExposure(String ability) {
        if (!address().getAddress().isLoopbackAddress()) {
            Terminal.note("whoever can reach this address can " + ability);
        }
    }

    public Failure failure(IOException cause) {
        return new Failure(
                Failure.FAILED,
                "cannot listen on " + bind + " port " + port + ": " + cause.getMessage()
                        + "; --port 0 takes a free one");
    }
}
