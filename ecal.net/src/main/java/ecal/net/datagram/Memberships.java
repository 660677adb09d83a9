package ecal.net.datagram;

import ecal.api.core.EcalException;
import ecal.net.socket.Connection;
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

    /** Where the route to each group led when it was joined. */
    private final Map<Inet4Address, String> routes = new HashMap<>();

    private boolean closed;

    /** Without an interface, the routing table chooses one. */
    private record Membership(Inet4Address group, @Nullable NetworkInterface on) {}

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
                    throw noRoute(group, e);
                }
            }
        }
        users.merge(group, 1, Integer::sum);
    }

    synchronized void leave(Inet4Address group) {
        if (users.computeIfPresent(group, (_, count) -> count == 1 ? null : count - 1) == null) {
            drop(membership -> membership.group().equals(group));
            routes.remove(group);
        }
    }

    /** Keeps the groups joined where they belong, as interfaces and routes come and go. */
    synchronized void followInterfaces() {
        if (closed) {
            return;
        }
        if (onAllInterfaces) {
            joinNewInterfaces();
        } else {
            followRoutes();
        }
    }

    /** Opens another socket in the place of one that was closed behind our back. */
    synchronized void replace(DatagramChannel socket) {
        List<Membership> joined = sockets.get(socket);
        if (joined != null && !closed) {
            sockets.put(opener.get(), new ArrayList<>());
            sockets.remove(socket);
            joined.forEach(each -> joinOn(each.on(), each.group()));
        }
    }

    /** A membership stays on the interface to which the route led at the time, and ends with that. */
    private void followRoutes() {

        try {
            if (!hasRouteChanged()) {
                return;
            }
        } catch (IOException _) {
            // Without a descriptor for the look, there is none for a new socket either.
            return;
        }
        // New sockets, because a membership whose route has changed cannot be left. The old ones listen until then.
        List<DatagramChannel> old = List.copyOf(sockets.keySet());
        DatagramChannel fresh = opener.get();
        sockets.clear();
        sockets.put(fresh, new ArrayList<>());
        routes.clear();
        try {
            users.keySet().forEach(group -> joinOn(null, group));
        } finally {
            old.forEach(Connection::release);
        }
    }

    private boolean hasRouteChanged() throws IOException {
        Routes table = Routes.read();
        for (Inet4Address group : users.keySet()) {
            if (!table.describe(group).equals(routes.get(group))) {
                return true;
            }
        }
        return false;
    }

    private void joinNewInterfaces() {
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
        sockets.keySet().forEach(Connection::release);
    }

    /** An interface that was made anew under the same name has another index, and no memberships. */
    private static boolean isAmong(List<NetworkInterface> list, @Nullable NetworkInterface wanted) {
        return wanted != null
                && list.stream().anyMatch(each -> each.equals(wanted) && each.getIndex() == wanted.getIndex());
    }

    /** One interface that refuses must not keep the node from the others. */
    private void joinOn(@Nullable NetworkInterface on, Inet4Address group) {
        try {
            add(group, on);
        } catch (IOException e) {
            problems.accept(
                    on == null
                            ? noRoute(group, e)
                            : new EcalException(
                                    "Cannot join the multicast group " + group.getHostAddress() + " on interface "
                                            + on.getName() + ": " + e.getMessage()
                                            + "; repair it, or turn transport_layer.udp.join_all_interfaces off",
                                    e));
        } catch (EcalException e) {
            problems.accept(e);
        }
    }

    private static EcalException noRoute(Inet4Address group, IOException cause) {
        return Reach.noRoute("join the multicast group", group, cause);
    }

    private void add(Inet4Address group, @Nullable NetworkInterface on) throws IOException {
        if (closed) {
            return;
        }
        if (on == null) {
            routes.put(group, Routes.read().describe(group));
        }
        DatagramChannel socket = sockets.entrySet().stream()
                .filter(entry -> entry.getValue().size() < PER_SOCKET)
                .map(Map.Entry::getKey)
                .findFirst()
                .orElseGet(opener);
        List<Membership> joined = sockets.computeIfAbsent(socket, _ -> new ArrayList<>());
        try {
            socket.socket().joinGroup(new InetSocketAddress(group, 0), on);
            joined.add(new Membership(group, on));
        } catch (IOException e) {
            // A JVM that prefers IPv6 cannot leave the choice to the kernel.
            NetworkInterface routed = on == null ? Routes.read().interfaceFor(group) : null;
            if (routed == null) {
                throw e;
            }
            add(group, routed);
        }
    }

    private void drop(Predicate<Membership> unwanted) {
        List<Membership> displaced = new ArrayList<>();
        Map.copyOf(sockets).forEach((socket, joined) -> {
            List<Membership> leaving = joined.stream().filter(unwanted).toList();
            joined.removeAll(leaving);
            if (!closed && !leaving.stream().allMatch(membership -> leaveOn(socket, membership))) {
                // Only closing the socket frees a membership whose interface or route has gone.
                displaced.addAll(joined);
                sockets.remove(socket);
                Connection.release(socket);
            }
        });
        displaced.forEach(each -> joinOn(each.on(), each.group()));
    }

    @SuppressWarnings("AssertionFailureIgnored") // That is how the JDK reports the failed system call.
    private static boolean leaveOn(DatagramChannel socket, Membership membership) {
        try {
            socket.socket().leaveGroup(new InetSocketAddress(membership.group(), 0), membership.on());
            return true;
        } catch (IOException | AssertionError _) {
            return false;
        }
    }
}
