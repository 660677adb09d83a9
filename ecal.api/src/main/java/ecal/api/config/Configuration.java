package ecal.api.config;

import ecal.api.core.EcalException;
import ecal.api.internal.configfile.SearchPath;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * The settings of a node, and the defaults of its publishers, subscribers and clients. Immutable: here and in the
 * options classes, a method that takes a value returns a changed copy, or throws {@link IllegalArgumentException} if
 * the value is not allowed.
 *
 * {@snippet :
 * Configuration configuration = Configuration.load().publisher(o -> o.reliability(Reliability.RELIABLE));
 * try (Ecal planner = Ecal.initialize("planner", configuration)) {
 *     planner.awaitShutdown();
 * }
 * }
 */
public final class Configuration {
    final Values values;

    Configuration(Values values) {
        this.values = values;
    }

    /** {@return eCAL's defaults: local mode, on the standard ports} */
    public static Configuration defaults() {
        return new Configuration(Values.DEFAULTS);
    }

    /**
     * {@return the settings of a new private system, for tests} Its nodes open no socket and no shared memory, and no
     * file or system property changes their settings. All nodes that start from the result, or from a changed copy of
     * it, hear each other and nobody else. Each call makes another system.
     *
     * {@snippet :
     * Configuration system = Configuration.isolated();
     * try (Ecal robot = Ecal.initialize("robot", system);
     *         Ecal test = Ecal.initialize("test", system)) {
     *     test.subscriber("status", Codec.string()).onMessage(sample -> System.out.println(sample.value()));
     *     robot.publisher("status", Codec.string()).awaitSubscribers(1, Duration.ofSeconds(5));
     * }
     * }
     */
    public static Configuration isolated() {
        return new Configuration(
                Values.DEFAULTS.with(Keys.ISOLATED_SYSTEM, UUID.randomUUID().toString()));
    }

    /**
     * {@return the settings of this machine's eCAL installation} The first {@code ecal.yaml} in {@code $ECAL_DATA}, the
     * working directory, {@code ~/.ecal} and {@code /etc/ecal} is read, or else eCAL 5's {@code ecal.ini}. System
     * properties override it: the property for a key is {@code ecal.} and the key.
     *
     * @throws EcalException if the file cannot be read or a value is wrong; the message lists every mistake
     */
    public static Configuration load() {
        return Loader.search(SearchPath.ofThisProcess(), System.getProperties());
    }

    /**
     * {@return the settings of one file, overridden by system properties as in {@link #load()}}
     *
     * @param file in eCAL 5's format if its name ends in {@code .ini}, else YAML
     * @throws EcalException if the file is missing or cannot be read, or a value is wrong
     */
    public static Configuration load(Path file) {
        return Loader.named(file, System.getProperties());
    }

    /** {@return the absolute path of the file that was loaded, if any} */
    public Optional<Path> file() {
        return values.origin().file();
    }

    /** {@return what loading passed over, such as unknown keys, one line each} A node logs these when it starts. */
    public List<String> warnings() {
        return values.origin().warnings();
    }

    /** {@return every setting with its value and its source} */
    public List<Setting> settings() {
        return Keys.all().stream().map(values::setting).toList();
    }

    /** {@return the {@link #settings()} for people to read, one a line} */
    public String dump() {
        return settings().stream().map(setting -> setting + "\n").collect(Collectors.joining());
    }

    /**
     * {@return a copy with one setting changed by its name}
     *
     * @param key the path in {@code ecal.yaml}, such as {@code registration.local.udp.port}
     * @param value as it would be written there
     * @throws IllegalArgumentException if the key is unknown or the value is not allowed
     */
    public Configuration set(String key, String value) {
        Optional<Key<?>> known = Keys.find(key);
        if (known.isPresent()) {
            return new Configuration(values.withText(known.get(), value, Values.PROGRAM));
        }
        if (KnownNames.hasNoEffect(key)) {
            return this;
        }
        throw new IllegalArgumentException("Unknown setting " + Spelling.withNearest(key, KnownNames.keys()));
    }

    /** {@return whether the node talks to this host only} */
    public CommunicationMode mode() {
        return values.get(Keys.MODE);
    }

    /**
     * {@return a copy with another {@link #mode()}}
     *
     * @param mode local by default
     */
    public Configuration mode(CommunicationMode mode) {
        return new Configuration(values.with(Keys.MODE, mode));
    }

    /** {@return the name of the node's {@linkplain #isolated() private system}, if it is in one} */
    public Optional<String> isolatedSystem() {
        return Optional.of(values.get(Keys.ISOLATED_SYSTEM)).filter(name -> !name.isEmpty());
    }

    /**
     * {@return a copy whose isolated system gives the same result in every run} Its nodes are connected as soon as an endpoint is
     * made, and their callbacks run one at a time, in the order in which they were caused, while the clock is advanced. They share one
     * {@link ecal.api.time.SimulatedClock}, which stands until a player or the program advances it.
     */
    public Configuration lockstep() {
        return new Configuration(values.with(Keys.LOCKSTEP, true));
    }

    /** {@return whether the node's system runs in {@link #lockstep()}} */
    public boolean isLockstep() {
        return values.get(Keys.LOCKSTEP);
    }

    /**
     * {@return the name under which a topic or service joins the system} That is by the first rule of {@code java.remap} that fits.
     *
     * @param name as the program gives it
     */
    public String remapped(String name) {
        return values.get(Keys.REMAP).stream()
                .flatMap(rule -> rule.apply(name).stream())
                .findFirst()
                .orElse(name);
    }

    /** {@return whether Ctrl-C, SIGTERM and the JVM's exit end the {@code ok()} loop and close the node} */
    public boolean shutdownHook() {
        return values.get(Keys.SHUTDOWN_HOOK);
    }

    /**
     * {@return a copy with another {@link #shutdownHook()}}
     *
     * @param enabled true by default; with false, the program or its framework must close the node and its recorders
     */
    public Configuration shutdownHook(boolean enabled) {
        return new Configuration(values.with(Keys.SHUTDOWN_HOOK, enabled));
    }

    /** {@return how long an exiting JVM waits for the program to leave its {@code ok()} loop} */
    public Duration shutdownGrace() {
        return values.get(Keys.SHUTDOWN_GRACE);
    }

    /**
     * {@return a copy with another {@link #shutdownGrace()}}
     *
     * @param time 3 seconds by default
     */
    public Configuration shutdownGrace(Duration time) {
        return new Configuration(values.with(Keys.SHUTDOWN_GRACE, time));
    }

    /** {@return the permissions of the shared-memory files that the node creates} */
    public int shmFileMode() {
        return values.get(Keys.SHM_FILE_MODE);
    }

    /**
     * {@return a copy with another {@link #shmFileMode()}}
     *
     * @param mode 0666 by default, as in native eCAL
     */
    public Configuration shmFileMode(int mode) {
        return new Configuration(values.with(Keys.SHM_FILE_MODE, mode));
    }

    /** {@return whether the node's memory files get the lock of an eCAL build with {@code ECAL_USE_CLOCKLOCK_MUTEX}} */
    public boolean shmClockLock() {
        return values.get(Keys.SHM_CLOCK_LOCK);
    }

    /**
     * {@return a copy with another {@link #shmClockLock()}}
     *
     * @param enabled false by default, as eCAL's default build cannot read such files
     */
    public Configuration shmClockLock(boolean enabled) {
        return new Configuration(values.with(Keys.SHM_CLOCK_LOCK, enabled));
    }

    /** {@return whether the JVM's first connection over shared memory has the message path compiled in the background} */
    public boolean warmUp() {
        return values.get(Keys.WARM_UP);
    }

    /**
     * {@return a copy with another {@link #warmUp()}}
     *
     * @param enabled true by default
     */
    public Configuration warmUp(boolean enabled) {
        return new Configuration(values.with(Keys.WARM_UP, enabled));
    }

    /** {@return the settings of discovery} */
    public RegistrationOptions registration() {
        return new RegistrationOptions(values);
    }

    /**
     * {@return a copy with other {@link #registration()} settings}
     *
     * @param change derives the new settings from the present ones
     */
    public Configuration registration(UnaryOperator<RegistrationOptions> change) {
        return new Configuration(change.apply(registration()).values);
    }

    /** {@return the settings of peers and TLS} Change them with {@link #set}. */
    public PeerOptions peers() {
        return new PeerOptions(values);
    }

    /** {@return the settings of UDP traffic} */
    public UdpOptions udp() {
        return new UdpOptions(values);
    }

    /**
     * {@return a copy with other {@link #udp()} settings}
     *
     * @param change derives the new settings from the present ones
     */
    public Configuration udp(UnaryOperator<UdpOptions> change) {
        return new Configuration(change.apply(udp()).values);
    }

    /** {@return the settings of logging} */
    public LoggingOptions logging() {
        return new LoggingOptions(values);
    }

    /**
     * {@return a copy with other {@link #logging()} settings}
     *
     * @param change derives the new settings from the present ones
     */
    public Configuration logging(UnaryOperator<LoggingOptions> change) {
        return new Configuration(change.apply(logging()).values);
    }

    /** {@return the settings of time} */
    public TimeOptions time() {
        return new TimeOptions(values);
    }

    /** {@return the bounds on what peers can make the node hold} */
    public Limits limits() {
        return new Limits(values);
    }

    /**
     * {@return a copy with other {@link #limits()} settings}
     *
     * @param change derives the new settings from the present ones
     */
    public Configuration limits(UnaryOperator<Limits> change) {
        return new Configuration(change.apply(limits()).values);
    }

    /** {@return the settings with which each publisher starts} */
    public PublisherOptions publisher() {
        return new PublisherOptions(values);
    }

    /**
     * {@return a copy with other {@link #publisher()} settings}
     *
     * @param change derives the new settings from the present ones
     */
    public Configuration publisher(UnaryOperator<PublisherOptions> change) {
        return new Configuration(change.apply(publisher()).values);
    }

    /** {@return the settings with which each subscriber starts} */
    public SubscriberOptions subscriber() {
        return new SubscriberOptions(values);
    }

    /**
     * {@return a copy with other {@link #subscriber()} settings}
     *
     * @param change derives the new settings from the present ones
     */
    public Configuration subscriber(UnaryOperator<SubscriberOptions> change) {
        return new Configuration(change.apply(subscriber()).values);
    }

    /** {@return the settings with which each service client starts} */
    public ClientOptions client() {
        return new ClientOptions(values);
    }

    /**
     * {@return a copy with other {@link #client()} settings}
     *
     * @param change derives the new settings from the present ones
     */
    public Configuration client(UnaryOperator<ClientOptions> change) {
        return new Configuration(change.apply(client()).values);
    }
}
