package ecal.tests.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A bridge for {@link Host}s, in a namespace of its own. No packet can pass between it and the machine's network. */
public final class Network implements AutoCloseable {
    /** The names that every host can resolve. The first host of such a name has the address. */
    private static final List<String> KNOWN_NAMES = List.of("alpha", "beta", "gamma");

    private final Namespaces bridge =
            Namespaces.create("ip link add name hub type bridge mcast_snooping 0; ip link set hub up");
    private final List<Host> hosts = new ArrayList<>();

    private Network() {}

    public static Network create() {
        return new Network();
    }

    /** Makes a host with an empty /dev/shm and nothing but a loopback interface. */
    public Host host(String name) {
        String hostsFile = KNOWN_NAMES.stream()
                .map(known -> address(KNOWN_NAMES.indexOf(known) + 1) + " " + known + "\\n")
                .collect(Collectors.joining("", "127.0.0.1 localhost\\n", ""));
        return add(
                name,
                bridge,
                "mount -t tmpfs tmpfs /dev/shm; printf '" + hostsFile + "' > /dev/shm/hosts;"
                        + " mount --bind /dev/shm/hosts /etc/hosts");
    }

    /** Makes a host that has the /dev/shm of another, as a container can. */
    public Host hostSharingMemory(String name, Host other) {
        return add(name, other.namespaces(), "true");
    }

    @Override
    public void close() {
        try (bridge) {
            hosts.forEach(Host::close);
        }
    }

    static String address(int number) {
        return "192.0.2." + number;
    }

    private Host add(String name, Namespaces parent, String mounts) {
        boolean resolves = KNOWN_NAMES.contains(name)
                && hosts.stream().noneMatch(host -> host.name().equals(name));
        int number = resolves ? KNOWN_NAMES.indexOf(name) + 1 : KNOWN_NAMES.size() + 1 + hosts.size();
        Host host = new Host(name, number, parent.derive("hostname " + name + "; " + mounts), bridge);
        hosts.add(host);
        return host;
    }
}
