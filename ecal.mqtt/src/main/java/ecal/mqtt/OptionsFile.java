package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.core.EcalException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/** Reads a bridge's YAML file event by event, so that neither nesting nor aliases can cost anything. */
final class OptionsFile {
    private static final String KEYS =
            "broker, site, from, prefix_names, out, in, service_out, service_in, qos, max_rate, call_timeout,"
                    + " buffer_bytes, max_message_bytes, user, password_file, password_env, ca, cert and key";

    private final Path file;
    private final Iterator<Event> events;
    private final Map<String, Path> identity = new HashMap<>();
    private BridgeOptions options = BridgeOptions.defaults();
    private int line = 1;

    private OptionsFile(Path file) {
        this.file = file;
        LoadSettings settings = LoadSettings.builder().build();
        events = new ParserImpl(
                settings, new StreamReader(settings, new String(SmallFiles.read("bridge's file", file), UTF_8)));
    }

    /** An error never quotes a line, which may hold a password by mistake. */
    static BridgeOptions read(Path file) {
        OptionsFile reader = new OptionsFile(file);
        try {
            return reader.readAll();
        } catch (MarkedYamlEngineException e) {
            throw reader.mistake(
                    e.getProblemMark().map(Mark::getLine).orElse(0) + 1,
                    "this is not YAML; check the indentation and the quotes, which a pattern that starts with * needs");
        } catch (YamlEngineException _) {
            throw reader.mistake(reader.line, "this is not YAML");
        } catch (NumberFormatException | ArithmeticException _) {
            throw reader.mistake(reader.line, "the value must be a plain number");
        } catch (IllegalArgumentException e) {
            throw reader.mistake(reader.line, String.valueOf(e.getMessage()));
        }
    }

    private EcalException mistake(int number, String reason) {
        return new EcalException(file + ":" + number + ": " + Notes.printable(reason));
    }

    private BridgeOptions readAll() {
        next();
        if (next().getEventId() != Event.ID.DocumentStart || next().getEventId() != Event.ID.MappingStart) {
            throw new IllegalArgumentException("the file must have lines such as 'broker: tcp://HOST:PORT'");
        }
        entries(this::apply);
        next();
        if (next().getEventId() != Event.ID.StreamEnd) {
            throw new IllegalArgumentException("the file must be one document");
        }
        Path certificate = identity.get("cert");
        Path key = identity.get("key");
        if ((certificate == null) != (key == null)) {
            throw new IllegalArgumentException("cert and key go together");
        }
        return certificate == null || key == null ? options : options.identity(certificate, key);
    }

    private void apply(String key, Event value) {
        switch (key) {
            case "broker" -> options = options.broker(text(value));
            case "site" -> options = options.site(text(value));
            case "from" -> each(value, BridgeOptions::from);
            case "prefix_names" -> options = options.prefixNames(truth(text(value)));
            case "out" -> each(value, BridgeOptions::out);
            case "in" -> each(value, BridgeOptions::in);
            case "service_out" -> each(value, BridgeOptions::serviceOut);
            case "service_in" -> each(value, BridgeOptions::serviceIn);
            case "qos" -> rules(value, (pattern, number) -> options.qos(pattern, number.intValueExact()));
            case "max_rate" -> rules(value, (pattern, number) -> options.maxRate(pattern, number.doubleValue()));
            case "call_timeout" ->
                rules(
                        value,
                        (pattern, number) ->
                                options.callTimeout(pattern, Duration.ofMillis((long) (1000 * number.doubleValue()))));
            case "buffer_bytes" -> options = options.bufferBytes(Long.parseLong(text(value)));
            case "max_message_bytes" -> options = options.maxMessageBytes(Long.parseLong(text(value)));
            case "user" -> options = options.user(text(value));
            case "password_file" -> options = options.passwordFile(file.resolveSibling(text(value)));
            case "password_env" -> options = options.passwordVariable(text(value));
            case "ca" -> options = options.trust(file.resolveSibling(text(value)));
            case "cert", "key" -> identity.put(key, file.resolveSibling(text(value)));
            case "password" ->
                throw new IllegalArgumentException("give the password with password_file or password_env");
            default -> throw new IllegalArgumentException("there is no key '" + key + "', only " + KEYS);
        }
    }

    /** One value, or a list. */
    private void each(Event value, BiFunction<BridgeOptions, String, BridgeOptions> add) {
        if (value.getEventId() != Event.ID.SequenceStart) {
            options = add.apply(options, text(value));
            return;
        }
        for (Event item = next(); item.getEventId() != Event.ID.SequenceEnd; item = next()) {
            options = add.apply(options, text(item));
        }
    }

    /** One number for all names, or one for each pattern. */
    private void rules(Event value, BiFunction<String, BigDecimal, BridgeOptions> add) {
        BiConsumer<String, Event> rule =
                (pattern, number) -> options = add.apply(pattern, new BigDecimal(text(number)));
        if (value.getEventId() == Event.ID.MappingStart) {
            entries(rule);
        } else {
            rule.accept("*", value);
        }
    }

    private void entries(BiConsumer<String, Event> action) {
        Set<String> seen = new HashSet<>();
        for (Event key = next(); key.getEventId() != Event.ID.MappingEnd; key = next()) {
            if (!seen.add(text(key))) {
                throw new IllegalArgumentException("'" + text(key) + "' is given twice");
            }
            action.accept(text(key), next());
        }
    }

    private Event next() {
        Event event = events.next();
        line = event.getStartMark().map(Mark::getLine).orElse(0) + 1;
        return event;
    }

    private static String text(Event event) {
        if (event instanceof ScalarEvent scalar && !scalar.getValue().isEmpty()) {
            return scalar.getValue();
        }
        throw new IllegalArgumentException("one value belongs here; a pattern that starts with * needs quotes");
    }

    private static boolean truth(String text) {
        if (!text.matches("true|false")) {
            throw new IllegalArgumentException("the value must be true or false");
        }
        return text.equals("true");
    }
}
