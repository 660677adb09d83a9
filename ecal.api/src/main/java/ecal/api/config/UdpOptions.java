package ecal.api.config;

import java.net.Inet4Address;

/** The addresses and sockets of UDP traffic. Immutable. */
public final class UdpOptions {
    final Values values;

    UdpOptions(Values values) {
        this.values = values;
    }

    /** {@return the port of payload} */
    public int port() {
        return values.get(Keys.UDP_PORT);
    }

    /**
     * {@return a copy with another {@link #port()}}
     *
     * @param port 14002 by default
     */
    public UdpOptions port(int port) {
        return new UdpOptions(values.with(Keys.UDP_PORT, port));
    }

    /** {@return the destination in local mode} */
    public Inet4Address localGroup() {
        return values.get(Keys.LOCAL_GROUP);
    }

    /**
     * {@return a copy with another {@link #localGroup()}}
     *
     * @param address 127.255.255.255 by default
     */
    public UdpOptions localGroup(Inet4Address address) {
        return new UdpOptions(values.with(Keys.LOCAL_GROUP, address));
    }

    /** {@return the destination in network mode} */
    public Inet4Address networkGroup() {
        return values.get(Keys.NETWORK_GROUP);
    }

    /**
     * {@return a copy with another {@link #networkGroup()}}
     *
     * @param address 239.0.0.1 by default
     */
    public UdpOptions networkGroup(Inet4Address address) {
        return new UdpOptions(values.with(Keys.NETWORK_GROUP, address));
    }

    /** {@return the time to live of multicast datagrams in local mode} */
    public int localTtl() {
        return values.get(Keys.LOCAL_TTL);
    }

    /**
     * {@return a copy with another {@link #localTtl()}}
     *
     * @param hops 1 by default
     */
    public UdpOptions localTtl(int hops) {
        return new UdpOptions(values.with(Keys.LOCAL_TTL, hops));
    }

    /** {@return the time to live of multicast datagrams in network mode} */
    public int networkTtl() {
        return values.get(Keys.NETWORK_TTL);
    }

    /**
     * {@return a copy with another {@link #networkTtl()}}
     *
     * @param hops 3 by default
     */
    public UdpOptions networkTtl(int hops) {
        return new UdpOptions(values.with(Keys.NETWORK_TTL, hops));
    }

    /** {@return how a topic's name selects its multicast group} */
    public GroupScheme groupScheme() {
        return values.get(Keys.GROUP_SCHEME);
    }

    /**
     * {@return a copy with another {@link #groupScheme()}}
     *
     * @param scheme V2 by default
     */
    public UdpOptions groupScheme(GroupScheme scheme) {
        return new UdpOptions(values.with(Keys.GROUP_SCHEME, scheme));
    }

    /** {@return the mask of that scheme} */
    public Inet4Address mask() {
        return values.get(Keys.GROUP_MASK);
    }

    /**
     * {@return a copy with another {@link #mask()}}
     *
     * @param mask 255.255.255.240 by default
     */
    public UdpOptions mask(Inet4Address mask) {
        return new UdpOptions(values.with(Keys.GROUP_MASK, mask));
    }

    /** {@return the size to request for a socket's send buffer} */
    public int sendBuffer() {
        return values.get(Keys.SEND_BUFFER);
    }

    /**
     * {@return a copy with another {@link #sendBuffer()}}
     *
     * @param bytes 5 MiB by default
     */
    public UdpOptions sendBuffer(int bytes) {
        return new UdpOptions(values.with(Keys.SEND_BUFFER, bytes));
    }

    /** {@return the size to request for a socket's receive buffer} */
    public int receiveBuffer() {
        return values.get(Keys.RECEIVE_BUFFER);
    }

    /**
     * {@return a copy with another {@link #receiveBuffer()}}
     *
     * @param bytes 5 MiB by default; 0 means 1 MiB
     */
    public UdpOptions receiveBuffer(int bytes) {
        return new UdpOptions(values.with(Keys.RECEIVE_BUFFER, bytes));
    }

    /** {@return the size of the largest datagram sent, header included} */
    public int maxDatagramSize() {
        return values.get(Keys.MAX_DATAGRAM_SIZE);
    }

    /** {@return whether datagrams are also kept within the MTU of their link} That is so unless a size was chosen. */
    public boolean fitsMtu() {
        return !values.isChosen(Keys.MAX_DATAGRAM_SIZE);
    }

    /**
     * {@return a copy with another {@link #maxDatagramSize()}}
     *
     * @param bytes 512 to 65507, the default
     */
    public UdpOptions maxDatagramSize(int bytes) {
        return new UdpOptions(values.with(Keys.MAX_DATAGRAM_SIZE, bytes));
    }

    /** {@return whether multicast groups are joined on every interface} */
    public boolean joinAllInterfaces() {
        return values.get(Keys.JOIN_ALL_INTERFACES);
    }

    /**
     * {@return a copy with another {@link #joinAllInterfaces()}}
     *
     * @param enabled false by default
     */
    public UdpOptions joinAllInterfaces(boolean enabled) {
        return new UdpOptions(values.with(Keys.JOIN_ALL_INTERFACES, enabled));
    }
}
