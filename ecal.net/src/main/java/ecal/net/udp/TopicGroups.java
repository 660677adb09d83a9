package ecal.net.udp;

import ecal.api.config.GroupScheme;
import ecal.api.config.UdpOptions;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;

/** Derives multicast groups from a topic's name. eCAL 5 sends to them; eCAL 6 and this library only join them. */
final class TopicGroups {
    private static final int ECAL5_MASK = 0x0000_000F;
    private static final int FNV_OFFSET = 0x811C9DC5;
    private static final int FNV_PRIME = 0x01000193;

    private TopicGroups() {}

    /** The group of the configured scheme and, if that is eCAL 6's, also the one that eCAL 5 uses by default. */
    static List<Inet4Address> of(String topic, Inet4Address baseGroup, UdpOptions options) {
        int hash = hash(topic);
        int base = bits(baseGroup);
        int mask = bits(options.mask());
        IntStream groups = options.groupScheme() == GroupScheme.V1
                ? IntStream.of(version1(hash, base, mask))
                : IntStream.of(version2(hash, base, mask), version1(hash, base, ECAL5_MASK));
        return groups.distinct()
                .mapToObj(TopicGroups::address)
                .filter(Inet4Address::isMulticastAddress)
                .toList();
    }

    private static int version1(int hash, int base, int mask) {
        int group = (base & 0xFF00_0000) | (hash & mask & 0x00FF_FFFF);
        return (group & 0xFF) < 2 ? (group & ~0xFF) | 2 : group;
    }

    private static int version2(int hash, int base, int mask) {
        int group = (base & mask) | (hash & ~mask);
        return group == base ? (base & mask) | ((base + 1) & ~mask) : group;
    }

    /** FNV-1, not FNV-1a. */
    private static int hash(String topic) {
        int hash = FNV_OFFSET;
        for (byte each : topic.getBytes(StandardCharsets.UTF_8)) {
            hash = (hash * FNV_PRIME) ^ (each & 0xFF);
        }
        return hash;
    }

    private static int bits(Inet4Address address) {
        return ByteBuffer.wrap(address.getAddress()).getInt();
    }

    private static Inet4Address address(int bits) {
        try {
            return (Inet4Address) InetAddress.getByAddress(
                    ByteBuffer.allocate(Integer.BYTES).putInt(bits).array());
        } catch (UnknownHostException e) {
            throw new IllegalStateException("Four bytes are an address", e);
        }
    }
}
