package ecal.tests.harness;

import java.util.ArrayList;
import java.util.List;

/** One host of a {@link Network}. The processes that it starts end with the network. */
public final class Host {
    private final String name;
    private final int number;
    private final Namespaces namespaces;
    private final Namespaces bridge;
    private final List<Runnable> stops = new ArrayList<>();

    Host(String name, int number, Namespaces namespaces, Namespaces bridge) {
        this.name = name;
        this.number = number;
        this.namespaces = namespaces;
        this.bridge = bridge;
    }

    public String name() {
        return name;
    }

    public String address() {
        return Network.address(number);
    }

    /** Gives the host the interface eth0 on the bridge, and routes multicast there. */
    public Host plugIn() {
        plugInWithoutMulticast().run("ip route replace 224.0.0.0/4 dev eth0");
        return this;
    }

    /** The same without that route, and with an IPv6 address too. */
    public Host plugInWithoutMulticast() {
        bridge.run("ip link add name %1$s type veth peer name eth0 netns %2$d; ip link set %1$s master hub up"
                .formatted(port(), namespaces.pid()));
        run("ip address add " + address() + "/24 dev eth0; ip address add " + address6()
                + "/64 dev eth0 nodad; ip link set eth0 up gso_max_segs 1");
        return this;
    }

    public String address6() {
        return "2001:db8::" + number;
    }

    /** Resets every TCP connection to another host, at both ends. */
    public void resetConnections() {
        run("ss --kill --tcp state established not dst 127.0.0.1 > /dev/null");
    }

    /** Adds a rule of nft for the packets that come from other hosts. */
    public void filter(String rule) {
        run(
                "nft 'add table inet wall; add chain inet wall in { type filter hook input priority 0; }; add rule inet wall in iifname eth0 "
                        + rule + "'");
    }

    public long pid() {
        return namespaces.pid();
    }

    /** Drops this share of the packets to and from the host, at random. 100 cuts it off, and 0 heals it. */
    public void losePackets(int percent) {
        run(dropping("eth0", percent));
        bridge.run(dropping(port(), percent));
    }

    /** Runs a shell script that must succeed, and returns its output. */
    public List<String> run(String script) {
        return namespaces.run(script);
    }

    public Jvm jvm(Sandbox sandbox) {
        return jvm(sandbox, NodeProgram.class);
    }

    public Jvm jvm(Sandbox sandbox, Class<?> main) {
        return Jvm.testClass(main).in(sandbox).under(wrapper());
    }

    public JavaPeer java(Sandbox sandbox) {
        JavaPeer peer = new JavaPeer(jvm(sandbox));
        stops.add(peer::close);
        return peer;
    }

    public NativePeer wheel(Sandbox sandbox) {
        NativePeer peer = NativePeer.start(sandbox, "native on " + name, wrapper());
        stops.add(peer::close);
        return peer;
    }

    Namespaces namespaces() {
        return namespaces;
    }

    void close() {
        try (namespaces) {
            stops.forEach(Runnable::run);
        }
    }

    /** The start of a command line that runs the rest of it on this host. */
    public String[] wrapper() {
        return namespaces.enter().toArray(String[]::new);
    }

    private String port() {
        return "port" + number;
    }

    private static String dropping(String device, int percent) {
        String chain = " netdev loss " + device;
        String rule = percent == 100 ? " drop" : " numgen random mod 100 < " + percent + " drop";
        return "nft 'add table netdev loss; add chain" + chain + " { type filter hook ingress device " + device
                + " priority 0; }; flush chain" + chain + "; add rule" + chain + rule + "'";
    }
}
