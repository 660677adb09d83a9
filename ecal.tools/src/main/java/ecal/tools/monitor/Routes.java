package ecal.tools.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.Ecal;
import ecal.api.core.Handle;
import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.Monitoring;
import ecal.tools.cli.Session;
import ecal.tools.payload.Json;
import java.net.URI;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The data that the page asks for. These routes are no API: they change with server.js, which describes them. */
final class Routes implements AutoCloseable {
    private final Ecal ecal;
    private final Monitoring monitoring;
    private final Taps taps;
    private final LogTail log = new LogTail();
    private final Handle logListener;

    Routes(Ecal ecal, Duration lease) {
        this.ecal = ecal;
        monitoring = ecal.monitoring();
        logListener = ecal.log().onEntry(log::add);
        taps = new Taps(ecal, lease);
    }

    /** One answer at a time, so that any number of pages takes one core and one decoded message's memory at most. */
    synchronized Reply answer(URI target) {
        Object tree = switch (target.getPath()) {
            case "/api/system" -> Overview.of(monitoring.snapshot(), this::isOwn);
            case "/api/log" -> log.after(number(target, "after"));
            case "/api/message" -> message(topic(target), number(target, "known"));
            case "/api/registrations" -> registrations(topic(target));
            default -> throw new Refusal(404, "There is no such route.");
        };
        return new Reply(200, "application/json", Json.write(tree));
    }

    private Object message(String topic, long known) {
        return taps.latest(topic)
                .filter(message -> message.id() != known)
                .map(message -> MessageView.of(message, ecal.configuration().limits()))
                .orElse(Map.of());
    }

    private Object registrations(String topic) {
        return Registrations.of(monitoring.snapshot(), end -> end.name().equals(topic) && !isOwn(end));
    }

    private boolean isOwn(EntityInfo entity) {
        return Session.isOwn(ecal, entity);
    }

    private static String topic(URI target) {
        return parameter(target, "topic").orElseThrow(() -> new Refusal(400, "The request names no topic."));
    }

    private static long number(URI target, String name) {
        return parameter(target, name).map(Long::parseLong).orElse(0L);
    }

    private static Optional<String> parameter(URI target, String name) {
        return Stream.of(Objects.requireNonNullElse(target.getRawQuery(), "").split("&"))
                .filter(pair -> pair.startsWith(name + "="))
                .map(pair -> URLDecoder.decode(pair.substring(name.length() + 1), UTF_8))
                .findFirst();
    }

    @Override
    public void close() {
        logListener.close();
        taps.close();
    }
}
