package ecal.tools.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.tests.harness.Child;
import ecal.tests.harness.Nodes;
import ecal.tools.payload.Json;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Headless Chromium, driven through the few WebDriver commands that the tests need. It reaches only loopback. */
final class Browser implements AutoCloseable {
    static final String ENTER = "\uE007";
    static final String ESCAPE = "\uE00C";
    static final String DOWN = "\uE015";

    private static final List<String> FLAGS = List.of(
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");

    private final Child driver =
            Child.start(onPath("chromedriver").orElseThrow().toString(), "--port=0");
    private String session;

    Browser(Path profile) throws IOException {
        try {
            String port = driver.awaitLine(line -> line.contains("started successfully"))
                    .replaceAll("\\D", "");
            session = "http://127.0.0.1:" + port + "/session";
            List<String> flags = new ArrayList<>(FLAGS);
            flags.add("--user-data-dir=" + profile);
            if (Files.getAttribute(profile, "unix:uid").equals(0)) {
                flags.add("--no-sandbox");
            }
            Object options = Map.of("binary", onPath("chromium").orElseThrow().toString(), "args", flags);
            Object wanted = Map.of("goog:chromeOptions", options, "goog:loggingPrefs", Map.of("browser", "WARNING"));
            session += "/"
                    + ((Map<?, ?>) post("", Map.of("capabilities", Map.of("alwaysMatch", wanted)))).get("sessionId");
        } catch (IOException | RuntimeException | Error e) {
            driver.close();
            throw e;
        }
    }

    static Optional<Path> onPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(directory -> Path.of(directory, program))
                .filter(Files::isExecutable)
                .findFirst();
    }

    void open(URI page) {
        post("/url", Map.of("url", page.toString()));
    }

    void reload() {
        post("/refresh", Map.of());
    }

    /** Of the page, which can be narrower than a window can. */
    void resize(int width, int height) {
        Object size = Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false);
        post("/goog/cdp/execute", Map.of("cmd", "Emulation.setDeviceMetricsOverride", "params", size));
    }

    /** The value of a JavaScript expression, as text. An open alert fails this and every other command. */
    String evaluate(String expression) {
        return (String) post("/execute/sync", Map.of("script", "return String(" + expression + ")", "args", List.of()));
    }

    /** Waits until the visible elements that match a selector show a text. */
    void awaitText(String selector, String text) {
        awaitValue(
                "[...document.querySelectorAll(" + Json.write(selector)
                        + ")].filter(each => each.checkVisibility()).map(each => each.textContent)",
                text);
    }

    void awaitValue(String expression, String part) {
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .atMost(Nodes.WAIT)
                .untilAsserted(
                        () -> assertThat(evaluate(expression)).as(expression).contains(part));
    }

    void click(String selector) {
        Map<?, ?> element = (Map<?, ?>) post("/element", Map.of("using", "css selector", "value", selector));
        post("/element/" + element.values().iterator().next() + "/click", Map.of());
    }

    void press(String keys) {
        List<?> strokes = keys.chars()
                .mapToObj(Character::toString)
                .flatMap(key -> Stream.of("keyDown", "keyUp").map(type -> Map.of("type", type, "value", key)))
                .toList();
        post("/actions", Map.of("actions", List.of(Map.of("type", "key", "id", "keyboard", "actions", strokes))));
    }

    /** Into {@code target/screenshots}, for people to look at. */
    void saveScreenshot(String name) throws IOException {
        Files.write(
                Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
                Base64.getDecoder().decode((String) request("GET", "/screenshot", "")));
    }

    /** Takes the warnings and errors of the console, which include exceptions and breaches of the page's policy. */
    List<?> takeComplaints() {
        return (List<?>) post("/se/log", Map.of("type", "browser"));
    }

    Object post(String command, Object parameters) {
        return request("POST", command, Json.write(parameters));
    }

    private Object request(String method, String command, String body) {
        try {
            var connection =
                    (HttpURLConnection) URI.create(session + command).toURL().openConnection(Proxy.NO_PROXY);
            connection.setRequestMethod(method);
            connection.setReadTimeout(60_000);
            if (!body.isEmpty()) {
                connection.setDoOutput(true);
                connection.getOutputStream().write(body.getBytes(UTF_8));
            }
            boolean succeeded = connection.getResponseCode() == 200;
            try (InputStream stream = succeeded ? connection.getInputStream() : connection.getErrorStream()) {
                String answer = new String(stream.readAllBytes(), UTF_8);
                if (!succeeded) {
                    throw new IllegalStateException("WebDriver refused " + command + ": " + answer);
                }
                return ((Map<?, ?>) Json.read(answer)).get("value");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        try (driver) {
            request("DELETE", "", "");
        }
    }
}
