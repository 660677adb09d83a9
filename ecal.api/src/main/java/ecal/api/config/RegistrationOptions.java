package ecal.api.config;

import java.time.Duration;

/** How a node announces itself and finds its peers. Immutable. */
public final class RegistrationOptions {
    final Values values;

    RegistrationOptions(Values values) {
        this.values = values;
    }

    /** {@return the pause between two rounds of announcements} */
    public Duration refresh() {
        return values.get(Keys.REFRESH);
    }

    /**
     * {@return a copy with another {@link #refresh()}}
     *
     * @param period 1 second by default; keep it below every peer's timeout
     */
    public RegistrationOptions refresh(Duration period) {
        return new RegistrationOptions(values.with(Keys.REFRESH, period));
    }

    /** {@return the silence after which a peer counts as gone} */
    public Duration timeout() {
        return values.get(Keys.TIMEOUT);
    }

    /**
     * {@return a copy with another {@link #timeout()}}
     *
     * @param silence 10 seconds by default
     */
    public RegistrationOptions timeout(Duration silence) {
        return new RegistrationOptions(values.with(Keys.TIMEOUT, silence));
    }

    /** {@return whether publishers and subscribers of one process find each other} */
    public boolean loopback() {
        return values.get(Keys.LOOPBACK);
    }

    /**
     * {@return a copy with another {@link #loopback()}}
     *
     * @param enabled true by default
     */
    public RegistrationOptions loopback(boolean enabled) {
        return new RegistrationOptions(values.with(Keys.LOOPBACK, enabled));
    }

    /** {@return the name that nodes with one /dev/shm have in common} */
    public String shmTransportDomain() {
        return values.get(Keys.SHM_TRANSPORT_DOMAIN);
    }

    /**
     * {@return a copy with another {@link #shmTransportDomain()}}
     *
     * @param domain empty, the default, stands for the host name
     */
    public RegistrationOptions shmTransportDomain(String domain) {
        return new RegistrationOptions(values.with(Keys.SHM_TRANSPORT_DOMAIN, domain));
    }

    /** {@return what carries registrations in local mode} */
    public RegistrationTransport localTransport() {
        return values.get(Keys.LOCAL_TRANSPORT);
    }

    /**
     * {@return whether a file, a property or the program has set the local transport} If not, a node without the module
     * {@code ecal.net} registers over shared memory.
     */
    public boolean isLocalTransportSet() {
        return values.isSet(Keys.LOCAL_TRANSPORT);
    }

    /**
     * {@return a copy with another {@link #localTransport()}}
     *
     * @param transport UDP by default
     */
    public RegistrationOptions localTransport(RegistrationTransport transport) {
        return new RegistrationOptions(values.with(Keys.LOCAL_TRANSPORT, transport));
    }

    /** {@return the UDP port of registrations in local mode} */
    public int localPort() {
        return values.get(Keys.LOCAL_PORT);
    }

    /**
     * {@return a copy with another {@link #localPort()}}
     *
     * @param port 14000 by default
     */
    public RegistrationOptions localPort(int port) {
        return new RegistrationOptions(values.with(Keys.LOCAL_PORT, port));
    }

    /** {@return the UDP port of registrations in network mode} */
    public int networkPort() {
        return values.get(Keys.NETWORK_PORT);
    }

    /**
     * {@return a copy with another {@link #networkPort()}}
     *
     * @param port 14000 by default
     */
    public RegistrationOptions networkPort(int port) {
        return new RegistrationOptions(values.with(Keys.NETWORK_PORT, port));
    }

    /** {@return the file through which registrations travel over shared memory} */
    public String shmQueueName() {
        return values.get(Keys.SHM_QUEUE_NAME);
    }

    /**
     * {@return a copy with another {@link #shmQueueName()}}
     *
     * @param name {@code ecal_mon} by default
     */
    public RegistrationOptions shmQueueName(String name) {
        return new RegistrationOptions(values.with(Keys.SHM_QUEUE_NAME, name));
    }

    /** {@return the number of entries in that file} */
    public int shmQueueSize() {
        return values.get(Keys.SHM_QUEUE_SIZE);
    }

    /**
     * {@return a copy with another {@link #shmQueueSize()}}
     *
     * @param entries 1024 by default; equal in all processes
     */
    public RegistrationOptions shmQueueSize(int entries) {
        return new RegistrationOptions(values.with(Keys.SHM_QUEUE_SIZE, entries));
    }
}
