package ecal.tools.monitor;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import ecal.api.Ecal;
import ecal.api.core.EcalException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Serves the page and its data on loopback. */
final class MonitorServer implements AutoCloseable {
    /** The JDK's server takes its limits only from system properties, which it reads once. */
    private static final Map<String, String> LIMITS = Map.of(
            "jdk.httpserver.maxConnections", "64",
            "sun.net.httpserver.maxReqHeaderSize", "65536",
            "sun.net.httpserver.maxReqTime", "10",
            "sun.net.httpserver.maxRspTime", "30",
            "sun.net.httpserver.nodelay", "true");

    private final HttpServer server;
    private final ExecutorService handlers = Executors.newVirtualThreadPerTaskExecutor();
    private final Routes routes;

    /**
     * Starts to serve.
     *
     * @param port 0 for any free one
     * @param lease how long a subscription outlasts the last request for its topic
     */
    MonitorServer(Ecal ecal, int port, Duration lease) throws IOException {
        LIMITS.forEach(System.getProperties()::putIfAbsent);
        server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), port), 0);
        routes = new Routes(ecal, lease);
        server.createContext("/", this::serve);
        server.setExecutor(handlers);
        server.start();
    }

    URI url() {
        return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/");
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            replyTo(exchange).send(exchange);
        }
    }

    private Reply replyTo(HttpExchange exchange) throws IOException {
        try {
            Guard.admit(exchange);
            URI target = exchange.getRequestURI();
            return target.getPath().startsWith("/api/") ? routes.answer(target) : PageFiles.read(target.getPath());
        } catch (Refusal e) {
            return Reply.error(e.status(), String.valueOf(e.getMessage()));
        } catch (IllegalArgumentException e) {
            return Reply.error(400, "The request is invalid: " + e.getMessage());
        } catch (EcalException | IllegalStateException e) {
            return Reply.error(503, "The monitor's node failed: " + e.getMessage());
        }
    }

    @Override
    public void close() {
        server.stop(0);
        handlers.close();
        routes.close();
    }
}
