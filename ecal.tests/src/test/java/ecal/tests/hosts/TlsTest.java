package ecal.tests.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.tests.harness.Authority;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Certificates, between nodes on loopback that hear each other only as peers. */
class TlsTest {
    @AutoClose
    private final Nodes server = new Nodes();

    @AutoClose
    private final Nodes client = new Nodes();

    private final int port = server.sandbox().payloadPort();

    @TempDir
    private Path folder;

    private Authority authority;

    @BeforeEach
    void issue() {
        authority = Authority.in(folder.resolve("ours"));
        authority.issue("good", 1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "$2 genrsa -traditional 2048",
                "$2 ecparam -genkey -name secp384r1",
                "$2 genpkey -algorithm ed25519 | sed 's/$/\\r/'"
            })
    void keysWorkAsToolsWriteThem(String keyCommand) {
        authority.issue("other", 1, keyCommand);
        listen(authority.secure(server.sandbox(), "other"));

        awaitPeer(dial(authority.secure(client.sandbox(), "good")));
    }

    @Test
    void bothSidesLearnWhyAPeerIsRefusedAndRenewedFilesAreTakenUp() {
        authority.issue("renewed", -1);
        listen(authority.secure(server.sandbox(), "good"));
        Ecal dialing = dial(authority.secure(client.sandbox(), "renewed"));

        assertThat(server.nextProblem())
                .hasMessageContainingAll("Refused a peer at 127.0.0.1", "not valid at this time");
        assertThat(client.nextProblem())
                .hasMessageContainingAll("127.0.0.1:" + port, "refuses this node's certificate");

        authority.issue("renewed", 1);
        awaitPeer(dialing);
        assertThat(client.takeProblems())
                .allMatch(problem -> problem.getMessage().contains("the earlier ones stay in use"));
    }

    @Test
    void strangersAreRefusedWithTheCause() {
        Authority other = Authority.in(folder.resolve("theirs"));
        other.issue("stranger", 1);
        Ecal listening = listen(authority.secure(server.sandbox(), "good"));

        try (Ecal _ = dial(other.secure(client.sandbox(), "stranger"))) {
            assertThat(client.nextProblem()).hasMessageContaining("not signed by an authority of java.tls.ca");
            assertThat(server.nextProblem()).hasMessageContaining("refuses this node's certificate");
        }
        try (Ecal _ = dial(other.secure(client.sandbox(), "stranger").with("java.tls.ca", authority.certificate()))) {
            assertThat(server.nextProblem()).hasMessageContaining("an authority of java.tls.ca");
            assertThat(client.nextProblem()).hasMessageContaining("refuses this node's certificate");
        }
        try (Ecal _ = dial(client.sandbox())) {
            assertThat(server.nextProblem()).hasMessageContaining("it does not use TLS");
            assertThat(client.nextProblem()).hasMessageContaining("it uses TLS, and this node has no java.tls");
        }
        assertThat(listening.monitoring().snapshot().processes()).hasSize(1);
    }

    @Test
    void aNodeWithTlsDoesNotFallBackToTheClear() {
        listen(server.sandbox());
        Ecal dialing = dial(authority.secure(client.sandbox(), "good"));

        assertThat(server.nextProblem()).hasMessageContaining("it uses TLS, and this node has no java.tls");
        assertThat(client.nextProblem()).hasMessageContaining("it does not use TLS");
        assertThat(dialing.monitoring().snapshot().processes()).hasSize(1);
    }

    @Test
    void unfitSettingsStopTheStart() {
        authority.issue("other", 1);
        Sandbox good = authority.secure(server.sandbox(), "good");

        assertThatThrownBy(() ->
                        listen(good.with("java.tls.key", authority.folder().resolve("other.key"))))
                .hasMessageContainingAll("other.key", "not the key of", "good.pem");
        assertThatThrownBy(() -> listen(good.with("java.tls.ca", folder.resolve("absent.pem"))))
                .hasMessageContainingAll("absent.pem", "no such file");
        assertThatThrownBy(() -> listen(good.with("java.tls.cert", ""))).hasMessageContaining("set java.tls.cert too");
        assertThatThrownBy(() -> listen(good.with("transport_layer.udp.local.group", "192.0.2.255")))
                .hasMessageContaining("no datagram may leave this host");
        listen(good);
        assertThatThrownBy(() -> listen(good)).hasMessageContainingAll("port " + port, "java.port of its own");
    }

    private Ecal listen(Sandbox settings) {
        return server.start("listening", _ -> settings.with("java.port", port).configuration());
    }

    private Ecal dial(Sandbox settings) {
        return client.start(
                "dialing", _ -> settings.with("java.peers", "127.0.0.1:" + port).configuration());
    }

    private static void awaitPeer(Ecal node) {
        Nodes.until(() -> node.monitoring().snapshot().processes().size() == 2);
    }
}
