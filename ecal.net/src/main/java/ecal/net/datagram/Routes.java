package ecal.net.datagram;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.DatagramChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where the routing table sends multicast, which Java can only tell in a roundabout way. */
final class Routes {
    private static final Path TABLE = Path.of("/proc/net/route");

    /** Null where the system does not show it. */
    private final @Nullable List<String> table;

    private final Map<String, String> devices = new HashMap<>();

    private Routes(@Nullable List<String> table) {
        this.table = table;
    }

    static Routes read() throws IOException {
        return new Routes(Files.isReadable(TABLE) ? Files.readAllLines(TABLE, StandardCharsets.ISO_8859_1) : null);
    }

    /** A text that changes when the way to a group does, or its interface is made anew. Nothing is sent. */
    String describe(Inet4Address group) throws IOException {
        if (table == null) {
            return identify(interfaceFor(group)) + sourceFor(group);
        }
        String name = deviceFor(group, table);
        if (!devices.containsKey(name)) {
            devices.put(name, identify(NetworkInterface.getByName(name)) + name);
        }
        return Objects.requireNonNull(devices.get(name));
    }

    @Nullable
    NetworkInterface interfaceFor(Inet4Address group) throws IOException {
        if (table != null) {
            return NetworkInterface.getByName(deviceFor(group, table));
        }
        InetAddress source = sourceFor(group);
        return source == null ? null : NetworkInterface.getByInetAddress(source);
    }

    private static String deviceFor(Inet4Address group, List<String> table) {
        // The table shows addresses as the machine reads them from network byte order.
        int target = ByteBuffer.wrap(group.getAddress())
                .order(ByteOrder.nativeOrder())
                .getInt();
        String best = "none";
        long bestRank = Long.MIN_VALUE;
        for (String line : table) {
            String[] fields = line.split("\\s+", -1);
            if (fields.length > 7 && HexFormat.isHexDigit(fields[7].charAt(0))) {
                int mask = HexFormat.fromHexDigits(fields[7]);
                long rank =
                        ((long) Integer.bitCount(mask) << 32) - Integer.toUnsignedLong((int) Long.parseLong(fields[6]));
                if ((target & mask) == HexFormat.fromHexDigits(fields[1]) && rank > bestRank) {
                    best = fields[0];
                    bestRank = rank;
                }
            }
        }
        return best;
    }

    private static @Nullable InetAddress sourceFor(Inet4Address group) throws IOException {
        try (DatagramChannel probe = DatagramChannel.open(StandardProtocolFamily.INET)) {
            try {
                probe.connect(new InetSocketAddress(group, 9));
            } catch (SocketException _) {
                return null;
            }
            return probe.socket().getLocalAddress();
        }
    }

    private static String identify(@Nullable NetworkInterface device) {
        return (device == null ? -1 : device.getIndex()) + " ";
    }
}
