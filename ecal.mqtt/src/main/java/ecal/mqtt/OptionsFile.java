package ecal.mqtt;

import ecal.api.config.ConfigNode;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** What the keys of a bridge's YAML file mean. An error never quotes a value, which may be a password by mistake. */
final class OptionsFile {
    private static final String KEYS =
            "broker, site, from, prefix_names, out, in, service_out, service_in, qos, max_rate, call_timeout,"
                    + " buffer_bytes, max_message_bytes, user, password_file, password_env, ca, cert and key";

    private final Path file;
    private final Map<String, ConfigNode> entries;
    private BridgeOptions options = BridgeOptions.defaults();

    private OptionsFile(Path file) {
        this.file = file;
        entries = ConfigNode.read(file).entries();
    }

    static BridgeOptions read(Path file) {
        OptionsFile reader = new OptionsFile(file);
        reader.entries.forEach((key, value) -> reader.change(value, () -> reader.with(key, value)));
        return reader.options;
    }

    private void change(ConfigNode place, Supplier<BridgeOptions> changed) {
        try {
            options = changed.get();
        } catch (ArithmeticException _) {
            throw place.mistake("the value must be a plain number without a fraction");
        } catch (IllegalArgumentException e) {
            throw place.mistake(String.valueOf(e.getMessage()));
        }
    }

    private BridgeOptions with(String key, ConfigNode value) {
        return switch (key) {
            case "broker" -> options.broker(value.text());
            case "site" -> options.site(value.text());
            case "from" -> each(value, BridgeOptions::from);
            case "prefix_names" -> options.prefixNames(value.flag());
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
            case "buffer_bytes" -> options.bufferBytes(value.number().longValueExact());
            case "max_message_bytes" -> options.maxMessageBytes(value.number().longValueExact());
            case "user" -> options.user(value.text());
            case "password_file" -> options.passwordFile(path(key));
            case "password_env" -> options.passwordVariable(value.text());
            case "ca" -> options.trust(path(key));
            case "cert", "key" -> options.identity(path("cert"), path("key"));
            case "password" -> throw value.mistake("give the password with password_file or password_env");
            default -> throw value.mistake("there is no key '" + Notes.printable(key) + "', only " + KEYS);
        };
    }

    private Path path(String key) {
        ConfigNode value = entries.get(key);
        if (value == null) {
            throw new IllegalArgumentException("cert and key go together");
        }
        return file.resolveSibling(value.text());
    }

    private BridgeOptions each(ConfigNode value, BiFunction<BridgeOptions, String, BridgeOptions> add) {
        value.list().forEach(item -> options = add.apply(options, item));
        return options;
    }

    /** One number for all names, or one for each pattern. */
    private BridgeOptions rules(ConfigNode value, BiFunction<String, BigDecimal, BridgeOptions> add) {
        (value.isSection() ? value.entries() : Map.of("*", value))
                .forEach((pattern, number) -> change(number, () -> add.apply(pattern, number.number())));
        return options;
    }
}
