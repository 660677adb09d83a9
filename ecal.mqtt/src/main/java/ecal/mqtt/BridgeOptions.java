package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.core.EcalException;
import ecal.api.core.Glob;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a bridge connects to, and what crosses it. Immutable. Nothing crosses unless it is named.
 *
 * <p>A pattern is a name, or a glob in which {@code *} stands for any text and {@code ?} for one character. Where several
 * patterns give a topic a value, the last one counts. A wrong value is an {@link IllegalArgumentException}.
 */
public final class BridgeOptions {
    private static final long MAX_MQTT_PAYLOAD = 255L << 20;
    private static final int MAX_MQTT_TEXT = 65_535;

    private record Rule<V>(Glob names, V value) {}

    /** Is changed only before its options exist. */
    static final class Values implements Cloneable {
        @Nullable
        Broker broker;

        @Nullable
        String site;

        List<String> sources = List.of();
        boolean prefixNames;
        List<Glob> out = List.of();
        List<Glob> in = List.of();
        List<Glob> servicesOut = List.of();
        List<Glob> servicesIn = List.of();
        long bufferBytes = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 8);
        long messageBytes = Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 16);

        @Nullable
        String user;

        @Nullable
        String password;

        @Nullable
        Path authorities;

        @Nullable
        Path certificate;

        @Nullable
        Path key;

        private List<Rule<Integer>> qos = List.of();
        private List<Rule<Double>> rates = List.of();
        private List<Rule<Duration>> timeouts = List.of();

        Broker checkedBroker() {
            if (broker == null) {
                throw new IllegalArgumentException("A bridge needs the address of a broker");
            }
            require(
                    Stream.of(out, in, servicesOut, servicesIn).anyMatch(names -> !names.isEmpty()),
                    "Nothing would cross the bridge; name a topic or service to go out or in");
            require(
                    broker.tls() || (authorities == null && certificate == null),
                    "Certificates need a broker's address that starts with ssl://");
            return broker;
        }

        /** What is allowed, but probably not meant. */
        Stream<String> doubts() {
            return Stream.of(sources, out, in, servicesOut, servicesIn)
                    .flatMap(List::stream)
                    .map(Object::toString)
                    .filter(name -> name.contains(","))
                    .map(name -> "'" + name + "' is taken as one name; for several, write [a, b] or repeat the flag");
        }

        int qos(String topic) {
            return last(qos, topic, 1);
        }

        RateLimit rateLimit(String topic) {
            return new RateLimit(last(rates, topic, Double.POSITIVE_INFINITY), System.nanoTime());
        }

        Duration timeout(String service) {
            return last(timeouts, service, Duration.ofMinutes(1));
        }

        /** What an incoming topic or service is called here. */
        String localName(Address address) {
            return prefixNames ? address.site() + "/" + address.name() : address.name();
        }

        @Override
        protected Values clone() {
            try {
                return (Values) super.clone();
            } catch (CloneNotSupportedException e) {
                throw new AssertionError(e);
            }
        }

        private static <V> V last(List<Rule<V>> rules, String name, V otherwise) {
            return rules.reversed().stream()
                    .filter(rule -> rule.names().matches(name))
                    .findFirst()
                    .map(Rule::value)
                    .orElse(otherwise);
        }
    }

    final Values values;

    private BridgeOptions(Values values) {
        this.values = values;
    }

    /** {@return options without a broker, that let nothing cross} */
    public static BridgeOptions defaults() {
        return new BridgeOptions(new Values());
    }

    /**
     * {@return the options in a YAML file} The manual lists its keys.
     *
     * @param file the paths in it are relative to its folder
     * @throws EcalException if it cannot be read, or has a mistake
     */
    public static BridgeOptions load(Path file) {
        return OptionsFile.read(file);
    }

    /**
     * {@return a copy with the broker's address}
     *
     * @param address {@code tcp://HOST:PORT}, or {@code ssl://HOST:PORT} for TLS; the ports 1883 and 8883 may be left out
     */
    public BridgeOptions broker(String address) {
        Broker broker = Broker.parse(address);
        return with(next -> next.broker = broker);
    }

    /**
     * {@return a copy with this site's name} All that the bridge publishes has the prefix {@code ecal/SITE/}.
     *
     * @param name by default the host's
     */
    public BridgeOptions site(String name) {
        requireSite(name);
        return with(next -> next.site = name);
    }

    /**
     * {@return a copy that takes topics and services from one more site} Without any, it takes them from all.
     *
     * @param site its name
     */
    public BridgeOptions from(String site) {
        requireSite(site);
        return with(next -> next.sources = plus(next.sources, site));
    }

    /**
     * {@return a copy that calls incoming topics and services {@code SITE/NAME}} Patterns still see the bare name.
     *
     * @param enabled false by default, so that the same topic of several sites becomes one
     */
    public BridgeOptions prefixNames(boolean enabled) {
        return with(next -> next.prefixNames = enabled);
    }

    /**
     * {@return a copy that also sends some topics to the broker}
     *
     * @param pattern a name or glob
     */
    public BridgeOptions out(String pattern) {
        Glob glob = new Glob(pattern);
        return with(next -> next.out = plus(next.out, glob));
    }

    /**
     * {@return a copy that also publishes some topics of other sites here}
     *
     * @param pattern a name or glob
     */
    public BridgeOptions in(String pattern) {
        Glob glob = new Glob(pattern);
        return with(next -> next.in = plus(next.in, glob));
    }

    /**
     * {@return a copy that also lets other sites call some services of this one}
     *
     * @param pattern a name or glob
     */
    public BridgeOptions serviceOut(String pattern) {
        Glob glob = new Glob(pattern);
        return with(next -> next.servicesOut = plus(next.servicesOut, glob));
    }

    /**
     * {@return a copy that also offers some services of other sites here}
     *
     * @param pattern a name or glob
     */
    public BridgeOptions serviceIn(String pattern) {
        Glob glob = new Glob(pattern);
        return with(next -> next.servicesIn = plus(next.servicesIn, glob));
    }

    /**
     * {@return a copy with MQTT's quality of service for some outgoing topics}
     *
     * @param pattern a name or glob
     * @param level 0, 1 or 2; by default 1
     */
    public BridgeOptions qos(String pattern, int level) {
        require(level >= 0 && level <= 2, "The QoS must be 0, 1 or 2, but was " + level);
        Rule<Integer> rule = new Rule<>(new Glob(pattern), level);
        return with(next -> next.qos = plus(next.qos, rule));
    }

    /**
     * {@return a copy that skips the messages of some topics beyond a rate, in both directions}
     *
     * @param pattern a name or glob
     * @param hertz for each of these topics; by default infinity
     */
    public BridgeOptions maxRate(String pattern, double hertz) {
        require(hertz >= 1e-6, "The maximum rate must be at least 0.000001 a second, but was " + hertz);
        Rule<Double> rule = new Rule<>(new Glob(pattern), hertz);
        return with(next -> next.rates = plus(next.rates, rule));
    }

    /**
     * {@return a copy with the longest time for a call to some services} A client's own deadline holds if it is shorter.
     *
     * @param pattern a name or glob
     * @param timeout from a millisecond to a day; by default a minute
     */
    public BridgeOptions callTimeout(String pattern, Duration timeout) {
        require(
                timeout.compareTo(Duration.ofMillis(1)) >= 0 && timeout.compareTo(Duration.ofDays(1)) <= 0,
                "A call's timeout must be from a millisecond to a day, but was " + timeout);
        Rule<Duration> rule = new Rule<>(new Glob(pattern), timeout);
        return with(next -> next.timeouts = plus(next.timeouts, rule));
    }

    /**
     * {@return a copy with another bound on the messages that wait, in each direction}
     *
     * @param bytes at most a quarter of the heap; by default 64 MiB, or an eighth of the heap if that is less
     */
    public BridgeOptions bufferBytes(long bytes) {
        long most = Runtime.getRuntime().maxMemory() / 4;
        require(
                bytes > 0 && bytes <= most,
                "The buffer must have from 1 to " + most + " bytes, a quarter of the heap, but had " + bytes);
        return with(next -> next.bufferBytes = bytes);
    }

    /**
     * {@return a copy with another limit for a message, request or response}
     *
     * @param bytes at most 255 MiB; by default 32 MiB, or a sixteenth of the heap if that is less
     */
    public BridgeOptions maxMessageBytes(long bytes) {
        require(
                bytes > 0 && bytes <= MAX_MQTT_PAYLOAD,
                "The limit for a message must be from 1 byte to 255 MiB, but was " + bytes);
        return with(next -> next.messageBytes = bytes);
    }

    /**
     * {@return a copy that logs in under a name}
     *
     * @param name as the broker knows it
     */
    public BridgeOptions user(String name) {
        require(
                name.getBytes(UTF_8).length <= MAX_MQTT_TEXT && name.indexOf(0) < 0,
                "The user's name is too long, or has a NUL");
        return with(next -> next.user = name);
    }

    /**
     * {@return a copy that logs in with the password in a file}
     *
     * @param file is read now; a line break at its end does not count
     * @throws EcalException if it cannot be read
     */
    public BridgeOptions passwordFile(Path file) {
        return password(new String(SmallFiles.read("password file", file), UTF_8).replaceFirst("\\r?\\n\\z", ""));
    }

    /**
     * {@return a copy that logs in with the password in an environment variable}
     *
     * @param name of the variable, which must be set
     */
    public BridgeOptions passwordVariable(String name) {
        String password = System.getenv(name);
        if (password == null) {
            // Without the name, which may be the password by mistake.
            throw new IllegalArgumentException("The environment variable that is named for the password is not set");
        }
        return password(password);
    }

    /**
     * {@return a copy that trusts only some authorities to vouch for the broker} By default it trusts those of the JDK.
     *
     * @param certificates a PEM file
     */
    public BridgeOptions trust(Path certificates) {
        Objects.requireNonNull(certificates, "certificates");
        return with(next -> next.authorities = certificates);
    }

    /**
     * {@return a copy that shows the broker a client certificate}
     *
     * @param certificate a PEM file, with any intermediate certificates after the client's
     * @param key a PEM file with its private key, as unencrypted PKCS #8
     */
    public BridgeOptions identity(Path certificate, Path key) {
        Objects.requireNonNull(certificate, "certificate");
        Objects.requireNonNull(key, "key");
        return with(next -> {
            next.certificate = certificate;
            next.key = key;
        });
    }

    private BridgeOptions password(String password) {
        require(
                !password.isEmpty() && password.getBytes(UTF_8).length <= MAX_MQTT_TEXT,
                "The password is empty, or longer than 65,535 bytes");
        return with(next -> next.password = password);
    }

    private BridgeOptions with(Consumer<Values> change) {
        Values next = values.clone();
        change.accept(next);
        return new BridgeOptions(next);
    }

    private static <E> List<E> plus(List<E> list, E element) {
        return Stream.concat(list.stream(), Stream.of(element)).toList();
    }

    private static void requireSite(String name) {
        require(!name.isEmpty() && name.length() <= 255, "A site's name must have 1 to 255 characters");
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
