package ecal.net.socket;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class ListenerTest {
    private static final Duration LONG = Duration.ofSeconds(30);

    private final StubNode node = new StubNode(Configuration.defaults().limits(o -> o.connections(2)));

    @Test
    void connectionOverTheLimitIsRefusedUntilAnotherEnds() throws Exception {
        try (Listener listener = echo(LONG, ThisHost::owns);
                Socket first = dial(listener);
                Socket second = dial(listener);
                Socket third = dial(listener)) {
            assertThat(third.getInputStream().read()).isNegative();
            assertThat(node.nextProblem()).contains("java.limits.connections");

            assertThat(ask(first)).isEqualTo(7);
            assertThat(first.getInputStream().read()).isNegative();
            try (Socket fourth = dial(listener)) {
                assertThat(List.of(ask(second), ask(fourth))).containsOnly(7);
            }
        }
    }

    @Test
    void unfinishedHandshakeIsEnded() throws Exception {
        try (Listener listener = echo(Duration.ofMillis(100), ThisHost::owns);
                Socket silent = dial(listener)) {
            assertThat(silent.getInputStream().read()).isNegative();
            assertThat(node.nextProblem()).contains("handshake took more than 100 ms");
        }
    }

    @Test
    void localModeServesNoOtherHost() throws Exception {
        try (Listener listener = echo(LONG, _ -> false);
                Socket foreign = dial(listener)) {
            assertThat(foreign.getInputStream().read()).isNegative();
            assertThat(node.nextProblem()).contains("another host", "communication_mode");
        }
    }

    private Listener echo(Duration handshakeTime, Predicate<InetAddress> isOwnAddress) {
        return new Listener(node, "echo", 0, c -> c.write(c.readHandshake(1)), handshakeTime, isOwnAddress);
    }

    private static Socket dial(Listener listener) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), listener.port());
        socket.setSoTimeout((int) LONG.toMillis());
        return socket;
    }

    private static int ask(Socket socket) throws IOException {
        socket.getOutputStream().write(7);
        return socket.getInputStream().read();
    }
}
