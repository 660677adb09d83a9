package ecal.tools.metrics;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import ecal.api.Ecal;
import ecal.tools.cli.CommonOptions;
import ecal.tools.cli.Listening;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.IOException;
import java.net.InetSocketAddress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code ecal metrics}. */
@Command(
        name = "metrics",
        description = "Serve the figures of all nodes, topics and services to Prometheus.",
        footerHeading = "%nExamples:%n",
        footer = {"  ecal metrics", "  ecal metrics --bind 0.0.0.0 --port 9464"})
public final class MetricsCommand implements Runnable {
    private static final String PATH = "/metrics";

    @Spec
    @SuppressWarnings("NullAway.Init") // Picocli sets it.
    CommandSpec command;

    @Mixin
    Listening listening = new Listening(9464);

    MetricsCommand() {}

    @Override
    public void run() {
        // The JDK's server takes its limits only from system properties, and has none by default.
        System.getProperties().putIfAbsent("jdk.httpserver.maxConnections", "64");
        System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "10");
        System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "30");
        InetSocketAddress address = listening.address();
        try (Session session = new Session(CommonOptions.of(command).start("ecal metrics"))) {
            Ecal ecal = session.ecal();
            HttpServer server = HttpServer.create(address, 0);
            try {
                // An earlier scrape would lack native nodes, and yet claim to be complete.
                session.pause(session.discoveryTime());
                server.createContext("/", exchange -> answer(exchange, ecal));
                server.setExecutor(Thread::startVirtualThread);
                server.start();
                Terminal.print(
                        "http://" + listening.authority(server.getAddress().getPort()) + PATH);
                Terminal.note("let Prometheus scrape this address; Ctrl-C stops the server");
                listening.noteExposure("read the names and figures of the system");
                ecal.awaitShutdown();
            } finally {
                server.stop(0);
            }
        } catch (IOException e) {
            throw listening.failure(e);
        }
    }

    private static void answer(HttpExchange exchange, Ecal ecal) throws IOException {
        try (exchange) {
            if (!PATH.equals(exchange.getRequestURI().getPath())) {
                exchange.sendResponseHeaders(404, -1);
            } else if (!exchange.getRequestMethod().equals("GET")) {
                exchange.getResponseHeaders().set("Allow", "GET");
                exchange.sendResponseHeaders(405, -1);
            } else {
                MetricSnapshots metrics =
                        SystemMetrics.of(ecal.monitoring().snapshot(), entity -> !Session.isOwn(ecal, entity));
                exchange.getResponseHeaders().set("Content-Type", PrometheusTextFormatWriter.CONTENT_TYPE);
                exchange.sendResponseHeaders(200, 0);
                PrometheusTextFormatWriter.create().write(exchange.getResponseBody(), metrics);
            }
        }
    }
}
