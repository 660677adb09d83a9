package ecal.tools.monitor;

import ecal.api.Ecal;
import ecal.tools.cli.CommonOptions;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Terminal;
import java.io.IOException;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code ecal monitor}. */
@Command(
        name = "monitor",
        description = "Serve a page that shows topics, messages, processes, services and the log.",
        footerHeading = "%nExamples:%n",
        footer = {"  ecal monitor", "  ecal monitor --port 0"})
public final class MonitorCommand implements Runnable {
    private static final Duration LEASE = Duration.ofSeconds(2);

    @Spec
    @SuppressWarnings("NullAway.Init") // Picocli sets it.
    CommandSpec command;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "Listen on this port of 127.0.0.1; 0 takes a free one. Default: ${DEFAULT-VALUE}.")
    int port = 8414;

    @Override
    public void run() {
        if (port < 0 || port > 65_535) {
            throw new Failure(Failure.USAGE, "--port must be between 0 and 65535, not " + port);
        }
        try (Ecal ecal = CommonOptions.of(command).start("ecal monitor");
                MonitorServer server = new MonitorServer(ecal, port, LEASE)) {
            Terminal.print(server.url().toString());
            Terminal.note("open this address in a browser; Ctrl-C stops the monitor");
            ecal.awaitShutdown();
        } catch (IOException e) {
            throw new Failure(
                    Failure.FAILED,
                    "cannot listen on port " + port + ": " + e.getMessage() + "; --port 0 takes a free one");
        }
    }
}
