package ecal.net.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.config.CommunicationMode;
import ecal.api.config.Configuration;
import ecal.api.spi.MalformedException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Every address here is a loopback address of the test's own listener, and no real resolver is asked. */
class DialerTest {
    private static final InetAddress SOURCE = address(5);

    @AutoClose
    private final Listener listener = new Listener(new StubNode(Configuration.defaults()), "test", _ -> {});

    private final List<String> steps = new CopyOnWriteArrayList<>();
    private final Semaphore slowAnswer = new Semaphore(0);

    @Test
    void triesTheNameThenLocalThenTheSourceAndEachAddressOnce() {
        assertThatThrownBy(() -> network().connect("car", listener.port(), SOURCE, this::reject))
                .hasMessageContainingAll("127.0.0.2: wrong", "127.0.0.5: wrong");

        assertThat(steps).containsExactly("car", "127.0.0.2", "127.0.0.3", "car.local", "127.0.0.4", "127.0.0.5");
    }

    @Test
    void stopsAtTheFirstAddressThatWorks() throws IOException {
        assertThat(reached(network(), "car", SOURCE)).isEqualTo(address(2));
        assertThat(steps).containsExactly("car");
    }

    @Test
    void unknownNameFallsBackToTheSource() throws IOException {
        assertThat(reached(network(), "nobody", SOURCE)).isEqualTo(SOURCE);
        assertThatThrownBy(() -> reached(network(), "nobody", null))
                .hasMessage("nobody: unknown name; nobody.local: unknown name");
    }

    @Test
    void slowResolverIsAskedOnceAndHoldsUpNobody() throws IOException {
        Dialer dialer = dialer(CommunicationMode.NETWORK, Duration.ofMillis(300));
        try {
            assertThat(reached(dialer, "slow", SOURCE)).isEqualTo(SOURCE);
            assertThat(reached(dialer, "slow", SOURCE)).isEqualTo(SOURCE);
            assertThat(reached(dialer, "car", SOURCE)).isEqualTo(address(2));
            assertThat(steps).containsOnlyOnce("slow");
        } finally {
            slowAnswer.release();
        }
    }

    @Test
    void ownHostNameNeedsNoResolver() throws IOException {
        assertThat(reached(network(), StubNode.HOST, address(1))).isEqualTo(InetAddress.getLoopbackAddress());
        assertThat(reached(network(), StubNode.HOST, SOURCE)).isEqualTo(SOURCE);
        assertThat(steps).isEmpty();
    }

    @Test
    void localModeDialsOnlyThisHost() throws IOException {
        Dialer dialer = dialer(CommunicationMode.LOCAL, Duration.ofSeconds(20));

        assertThat(reached(dialer, "car", address(1))).isEqualTo(InetAddress.getLoopbackAddress());
        assertThatThrownBy(() -> dialer.connect("car", listener.port(), SOURCE, this::reject))
                .hasMessageContaining("communication_mode");
        assertThat(steps).isEmpty();
    }

    @Test
    void impossiblePortIsAFailureLikeAnyOther() {
        assertThatThrownBy(() -> network().connect("car", 70_000, SOURCE, this::reject))
                .isInstanceOf(IOException.class)
                .hasMessage("70000 is not a port");
    }

    private InetAddress reached(Dialer dialer, String host, InetAddress source) throws IOException {
        try (Connection connection = dialer.connect(host, listener.port(), source, _ -> {})) {
            return connection.address();
        }
    }

    private void reject(Connection connection) throws MalformedException {
        steps.add(connection.address().getHostAddress());
        throw new MalformedException("wrong");
    }

    private Dialer network() {
        return dialer(CommunicationMode.NETWORK, Duration.ofSeconds(20));
    }

    private Dialer dialer(CommunicationMode mode, Duration patience) {
        StubNode node = new StubNode(Configuration.defaults().mode(mode));
        return new Dialer(node, new Lookups(this::resolve, patience), address(1)::equals);
    }

    private List<InetAddress> resolve(String name) throws UnknownHostException {
        steps.add(name);
        if (name.equals("slow")) {
            slowAnswer.acquireUninterruptibly();
        }
        return switch (name) {
            case "car" -> List.of(address(2), address(3));
            case "car.local" -> List.of(address(3), address(4));
            default -> throw new UnknownHostException(name);
        };
    }

    private static InetAddress address(int last) {
        return InetAddress.ofLiteral("127.0.0." + last);
    }
}
