package ecal.tools.bridge;

import ecal.mqtt.BridgeOptions;
import ecal.tools.cli.Bytes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that stand for a bridge's options. */
final class MqttFlags {
    @Option(names = "--file", paramLabel = "FILE.yaml", description = "Read the options from a file; flags add to it.")
    @Nullable
    Path file;

    @Option(names = "--broker", paramLabel = "URL", description = "tcp://HOST:PORT, or ssl://HOST:PORT for TLS.")
    @Nullable
    String broker;

    @Option(
            names = "--out",
            paramLabel = "PATTERN",
            description = "Send this topic, or those that a glob matches. Repeatable.")
    List<String> out = new ArrayList<>();

    @Option(
            names = "--in",
            paramLabel = "PATTERN",
            description = "Publish these topics of other sites here. Repeatable.")
    List<String> in = new ArrayList<>();

    @Option(
            names = "--service-out",
            paramLabel = "PATTERN",
            description = "Let other sites call these services. Repeatable.")
    List<String> servicesOut = new ArrayList<>();

    @Option(
            names = "--service-in",
            paramLabel = "PATTERN",
            description = "Offer these services of other sites here. Repeatable.")
    List<String> servicesIn = new ArrayList<>();

    @Option(
            names = "--site",
            paramLabel = "NAME",
            description = "Publish under the prefix ecal/NAME/ (default: the host's name).")
    @Nullable
    String site;

    @Option(
            names = "--from",
            paramLabel = "SITE",
            description = "Take from this site only (default: from all). Repeatable.")
    List<String> sources = new ArrayList<>();

    @Option(names = "--prefix-names", description = "Call incoming topics and services SITE/NAME.")
    boolean prefixNames;

    @Option(
            names = "--qos",
            paramLabel = "[PATTERN=]N",
            description = "MQTT's quality of service: 0, 1 (the default) or 2. Repeatable.")
    List<String> qos = new ArrayList<>();

    @Option(
            names = "--max-rate",
            paramLabel = "[PATTERN=]HZ",
            description = "Skip a topic's messages beyond this rate. Repeatable.")
    List<String> rates = new ArrayList<>();

    @Option(
            names = "--call-timeout",
            paramLabel = "[PATTERN=]SECONDS",
            description = "The longest time for a call (default: 60). Repeatable.")
    List<String> timeouts = new ArrayList<>();

    @Option(
            names = "--buffer",
            paramLabel = "SIZE",
            converter = Bytes.class,
            description = "The memory for messages that wait, in each direction (default: 64M).")
    @Nullable
    Long buffer;

    @Option(
            names = "--max-message",
            paramLabel = "SIZE",
            converter = Bytes.class,
            description = "The largest message that crosses (default: 32M).")
    @Nullable
    Long maxMessage;

    @Option(names = "--user", paramLabel = "NAME", description = "Log in under this name.")
    @Nullable
    String user;

    @Option(names = "--password-file", paramLabel = "FILE", description = "Take the password from this file.")
    @Nullable
    Path passwordFile;

    @Option(
            names = "--password-env",
            paramLabel = "VARIABLE",
            description = "Take the password from this environment variable.")
    @Nullable
    String passwordVariable;

    /** Otherwise the error for an unknown option would print it. */
    @Option(names = "--password", hidden = true)
    @Nullable
    String password;

    @Option(
            names = "--ca",
            paramLabel = "FILE.pem",
            description = "Trust only these authorities (default: those of the JDK).")
    @Nullable
    Path authorities;

    @Option(names = "--cert", paramLabel = "FILE.pem", description = "Show this client certificate.")
    @Nullable
    Path certificate;

    @Option(names = "--key", paramLabel = "FILE.pem", description = "Its private key, as unencrypted PKCS #8.")
    @Nullable
    Path key;

    private BridgeOptions options = BridgeOptions.defaults();

    /** Throws an {@link IllegalArgumentException} for a wrong value. */
    BridgeOptions options() {
        if (password != null) {
            throw new IllegalArgumentException("others can read arguments, so use --password-file or --password-env");
        }
        if ((certificate == null) != (key == null)) {
            throw new IllegalArgumentException("--cert and --key go together");
        }
        apply(file, (_, path) -> BridgeOptions.load(path));
        apply(broker, BridgeOptions::broker);
        out.forEach(pattern -> apply(pattern, BridgeOptions::out));
        in.forEach(pattern -> apply(pattern, BridgeOptions::in));
        servicesOut.forEach(pattern -> apply(pattern, BridgeOptions::serviceOut));
        servicesIn.forEach(pattern -> apply(pattern, BridgeOptions::serviceIn));
        apply(site, BridgeOptions::site);
        sources.forEach(source -> apply(source, BridgeOptions::from));
        options = prefixNames ? options.prefixNames(true) : options;
        rules("--qos", "\\d", qos, (pattern, level) -> options.qos(pattern, level.intValue()));
        rules("--max-rate", "\\d*\\.?\\d+", rates, (pattern, hertz) -> options.maxRate(pattern, hertz));
        rules(
                "--call-timeout",
                "\\d*\\.?\\d+",
                timeouts,
                (pattern, seconds) -> options.callTimeout(pattern, Duration.ofMillis(Math.round(1000 * seconds))));
        apply(buffer, BridgeOptions::bufferBytes);
        apply(maxMessage, BridgeOptions::maxMessageBytes);
        apply(user, BridgeOptions::user);
        apply(passwordFile, BridgeOptions::passwordFile);
        apply(passwordVariable, BridgeOptions::passwordVariable);
        apply(authorities, BridgeOptions::trust);
        return certificate == null || key == null ? options : options.identity(certificate, key);
    }

    private <V> void apply(@Nullable V value, BiFunction<BridgeOptions, V, BridgeOptions> change) {
        options = value == null ? options : change.apply(options, value);
    }

    private void rules(
            String flag, String numberForm, List<String> rules, BiFunction<String, Double, BridgeOptions> change) {
        for (String rule : rules) {
            int equals = rule.lastIndexOf('=');
            String number = rule.substring(equals + 1);
            if (!number.matches(numberForm)) {
                throw new IllegalArgumentException(
                        flag + " takes a number, or a pattern and a number as in 'camera/*=2', but got '" + rule + "'");
            }
            options = change.apply(equals < 0 ? "*" : rule.substring(0, equals), Double.valueOf(number));
        }
    }
}
