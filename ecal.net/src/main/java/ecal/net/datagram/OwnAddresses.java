package ecal.net.datagram;

import ecal.net.socket.ThisHost;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Tells whether a datagram came from this host, without a system call for each. Not thread-safe. */
public final class OwnAddresses implements Predicate<InetAddress> {

    private static final long REFRESH_NANOS = TimeUnit.SECONDS.toNanos(1);

    private Set<InetAddress> known = Set.of();
    private long listedAt = System.nanoTime() - REFRESH_NANOS;

    @Override
    public boolean test(InetAddress source) {
        // isLoopbackAddress allocates. Multicast that is routed over the loopback interface has no source address.
        if (source.equals(ThisHost.LOOPBACK) || source.isAnyLocalAddress()) {
            return true;
        }
        long now = System.nanoTime();
        if (now - listedAt >= REFRESH_NANOS) {
            listedAt = now;
            try {
                known = NetworkInterface.networkInterfaces()
                        .flatMap(NetworkInterface::inetAddresses)
                        .collect(Collectors.toSet());
            } catch (SocketException _) {
                // The last list stays in force until the next attempt.
            }
        }
        return known.contains(source) || source.isLoopbackAddress();
    }
}
