package ecal.api.config;

import ecal.api.core.EcalException;
import java.time.Duration;
import java.util.function.UnaryOperator;

/** The settings of a node, and the defaults of its publishers and subscribers. Immutable. */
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
     * {@return the defaults, overridden by system properties} The property for a key is {@code ecal.} and the key.
     *
     * @throws EcalException if a value is wrong
     */
    public static Configuration load() {
        Values values = Values.DEFAULTS;
        for (Key<?> key : Keys.all()) {
            String property = "ecal." + key.name();
            String text = System.getProperty(property);
            if (text != null) {
                try {
                    values = values.withText(key, text, "-D" + property);
                } catch (IllegalArgumentException e) {
                    throw new EcalException("Wrong system property -D" + property + ": " + e.getMessage(), e);
                }
            }
        }
        return new Configuration(values);
    }

    /**
     * {@return a copy with one setting changed by its name}
     *
     * @param key the path in {@code ecal.yaml}, such as {@code registration.local.udp.port}
     * @param value as it would be written there
     * @throws IllegalArgumentException if the key is unknown or the value is not allowed
     */
    public Configuration set(String key, String value) {
        Key<?> known = Keys.find(key).orElseThrow(() -> new IllegalArgumentException("Unknown setting '" + key + "'"));
        return new Configuration(values.withText(known, value, Values.PROGRAM));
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
}
