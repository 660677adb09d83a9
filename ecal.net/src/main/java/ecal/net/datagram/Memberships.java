package ecal.net.datagram;

import ecal.api.core.EcalException;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The sockets of one port and the multicast groups that they have joined. Thread-safe.
 *
 * <p>Linux lets a socket join 20 pairs of group and interface, and the JDK has a socket receive only what it has joined
 * itself. Every further 20 therefore take another socket.
 */
final class Memberships {
    private static final int PER_SOCKET = 20;

    private final Supplier<DatagramChannel> opener;
    private final Consumer<EcalException> problems;
    private final boolean onAllInterfaces;
    private final Map<DatagramChannel, List<Membership>> sockets = new HashMap<>();
    private final Map<Inet4Address, Integer> users = new HashMap<>();
    private List<NetworkInterface> interfaces = List.of();
    private boolean closed;

    /** Without an interface, the routing table chooses one. */
    private record Membership(
            InetSocketAddress group, @Nullable NetworkInterface on) {}

    /** Opens the first socket. {@code opener} binds one and starts to read it. */
    Memberships(Supplier<DatagramChannel> opener, Consumer<EcalException> problems, boolean onAllInterfaces) {
        this.opener = opener;
        this.problems = problems;
        this.onAllInterfaces = onAllInterfaces;
        sockets.put(opener.get(), new ArrayList<>());
    }

    synchronized void join(Inet4Address group) {
        if (!users.containsKey(group)) {
            if (onAllInterfaces) {
                interfaces.forEach(each -> joinOn(each, group));
            } else {
                try {
                    add(group, null);
                } catch (IOException e) {
                    throw Reach.noRoute("join the multicast group", group, e);
                }
            }
        }
        users.merge(group, 1, Integer::sum);
    }

    synchronized void leave(Inet4Address group) {
        if (users.computeIfPresent(group, (_, count) -> count == 1 ? null : count - 1) == null) {
            drop(membership -> membership.group().getAddress().equals(group));
        }
    }

    /** Joins all groups on the interfaces that have got an IPv4 address since the last call, and forgets lost ones. */
    synchronized void followInterfaces() {
        List<NetworkInterface> before = interfaces;
        try {
            interfaces = NetworkInterface.networkInterfaces()
                    .filter(each -> each.inetAddresses().anyMatch(Inet4Address.class::isInstance))
                    .toList();
        } catch (SocketException e) {
            problems.accept(new EcalException("Cannot list the network interfaces: " + e.getMessage(), e));
        }
        drop(membership -> !isAmong(interfaces, membership.on()));
        for (NetworkInterface each : interfaces) {
            if (!isAmong(before, each)) {
                users.keySet().forEach(group -> joinOn(each, group));
            }
        }
    }

    synchronized void close() {
        closed = true;
        sockets.keySet().forEach(Sockets::close);
    }

    /** An interface that was made anew under the same name has another index, and no memberships. */
    private static boolean isAmong(List<NetworkInterface> list, @Nullable NetworkInterface wanted) {
        return wanted != null && list.stream().anyMatch(each -> each.getIndex() == wanted.getIndex());
    }

    /** One interface that refuses must not keep the node from the others. */
    private void joinOn(NetworkInterface on, Inet4Address group) {
        try {
            add(group, on);
        } catch (IOException | EcalException e) {
            problems.accept(new EcalException(
                    "Cannot join the multicast group " + group.getHostAddress() + " on interface " + on.getName() + ": "
                            + e.getMessage() + "; repair it, or turn transport_layer.udp.join_all_interfaces off",
                    e));
        }
    }

    private void add(Inet4Address group, @Nullable NetworkInterface on) throws IOException {
        if (closed) {
            return;
        }
        DatagramChannel socket = sockets.entrySet().stream()
                .filter(entry -> entry.getValue().size() < PER_SOCKET)
                .map(Map.Entry::getKey)
                .findFirst()
                .orElseGet(opener);
        List<Membership> joined = sockets.computeIfAbsent(socket, _ -> new ArrayList<>());
        Membership membership = new Membership(new InetSocketAddress(group, 0), on);
        socket.socket().joinGroup(membership.group(), on);
        joined.add(membership);
    }

    private void drop(Predicate<Membership> unwanted) {
        sockets.forEach((socket, joined) -> {
            for (Membership membership : joined.stream().filter(unwanted).toList()) {
                joined.remove(membership);
                try {
                    socket.socket().leaveGroup(membership.group(), membership.on());
                } catch (IOException _) {
                    // The socket or the interface has gone, and the membership with it.
                }
            }
        });
    }
}
