package ecal.tests.udp;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.CommunicationMode;
import ecal.api.config.Configuration;
import ecal.api.core.Layer;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.api.spi.Intake;
import ecal.tests.harness.Child;
import ecal.tests.harness.Pattern;
import java.net.Inet4Address;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Runs in a network namespace of its own, whose interfaces and routes it changes, and fails by throwing. */
public final class MulticastChecks {
    private static final Configuration NETWORK = Configuration.defaults()
            .mode(CommunicationMode.NETWORK)
            .registration(o -> o.refresh(Duration.ofMillis(50)))
            .subscriber(o -> o.layer(Layer.SHM, false));
    private static final String BASE_GROUP = "239.0.0.1";
    private static final String ADDRESS = "10.1.0.1";

    private MulticastChecks() {}

    public static void main(String[] arguments) throws Exception {
        assertThat(ip("-o link show up")).as("interfaces of a new namespace").isEmpty();
        assertThatThrownBy(() -> Ecal.initialize("local", Configuration.defaults()))
                .hasMessageContaining("ip link set lo up");
        ip("link set lo up");
        addInterface("first", ADDRESS);
        assertThatThrownBy(() -> Ecal.initialize("unrouted", NETWORK))
                .hasMessageContainingAll(BASE_GROUP, "port 14000", "ip route add 239.0.0.0/8");
        ip("route add 239.0.0.0/8 dev first");
        localModeKeepsToItsHost();
        nodesExchangeMessages();
        moreGroupsThanOneSocketTakes();
        laterInterfaceIsJoined();
    }

    private static void localModeKeepsToItsHost() throws Exception {
        // Lets a socket send from an address that no interface has.
        ip("route add local 10.9.0.0/24 dev lo");
        try (BareLayer layer = new BareLayer(Configuration.defaults())) {
            layer.attach(layer.subscribe("topic"), 1);
            layer.send("10.9.0.5", ADDRESS, BareLayer.datagram("topic", 1, 1, "foreign"));
            layer.send(ADDRESS, ADDRESS, BareLayer.datagram("topic", 1, 2, "own"));
            assertThat(layer.next()).isEqualTo("2:own");
            assertThat(groups("first")).isEmpty();
        }
    }

    private static void nodesExchangeMessages() {
        try (Ecal sending = Ecal.initialize("sending", NETWORK);
                Ecal receiving = Ecal.initialize("receiving", NETWORK)) {
            Subscriber<byte[]> subscriber =
                    receiving.subscriber("topic", Codec.bytes(), o -> o.layer(Layer.TCP, false));
            connected(sending.publisher("topic", Codec.bytes()), 1).send(Pattern.of(100_000, 1));
            Sample<byte[]> sample = next(subscriber);
            assertThat(sample.value()).isEqualTo(Pattern.of(100_000, 1));
            assertThat(sample.layer()).isEqualTo(Layer.UDP);
        }
    }

    private static void moreGroupsThanOneSocketTakes() throws Exception {
        try (BareLayer layer = new BareLayer(NETWORK.udp(o -> o.mask(Inet4Address.ofLiteral("255.255.0.0"))))) {
            List<Intake> intakes = new ArrayList<>();
            for (int i = 0; i < 50; i++) {
                intakes.add(layer.subscribe("topic" + i));
            }
            layer.attach(intakes.getFirst(), 1);
            List<String> groups = groups("first");
            assertThat(groups).hasSizeGreaterThan(50);
            for (String group : groups) {
                layer.send(ADDRESS, group, BareLayer.datagram("topic0", 1, 1, group));
                assertThat(layer.next()).isEqualTo("1:" + group);
            }
            intakes.forEach(Intake::close);
            assertThat(groups("first")).containsExactly(BASE_GROUP);
        }
    }

    private static void laterInterfaceIsJoined() {
        try (BareLayer layer = new BareLayer(NETWORK.udp(o -> o.joinAllInterfaces(true)))) {
            layer.subscribe("hello");
            for (int round = 0; round < 2; round++) {
                addInterface("later", "10.2.0.1");
                until(() -> groups("later").containsAll(List.of(BASE_GROUP, "239.0.0.7")));
                ip("link del later");
            }
            assertThat(layer.problems).isEmpty();
        }
    }

    private static void addInterface(String name, String address) {
        ip("link add " + name + " type veth peer name " + name + "-peer");
        ip("address add " + address + "/24 dev " + name);
        ip("link set " + name + "-peer up");
        ip("link set " + name + " up");
    }

    private static List<String> groups(String on) {
        return ip("-4 maddress show dev " + on).stream()
                .map(line -> line.strip().split("\\s+")[1])
                .filter(address -> address.startsWith("239."))
                .toList();
    }

    private static List<String> ip(String arguments) {
        try (Child ip = Child.start(("ip " + arguments).split(" "))) {
            assertThat(ip.awaitExit()).as("%s", ip).isZero();
            return ip.lines();
        }
    }
}
