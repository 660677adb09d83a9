package ecal.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.core.Layer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeerOptionsTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "peers: \"[fd00::1]:7400, base.example:1\"",
                "peers: [\"[fd00::1]:7400\", base.example:1]",
                "peers:\n    - '[fd00::1]:7400'\n    - base.example:1"
            })
    void peersAreReadInEachSpelling(String entry) throws IOException {
        assertThat(load("java:\n  " + entry).peers().addresses())
                .map(PeerOptions::print)
                .containsExactly("[fd00::1]:7400", "base.example:1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"base", "base:0", "base:65536", "fd00::1:7400", "tcp://base:7400", "a:1 b:2"})
    void aWrongPeerIsRefusedWithAnExample(String text) {
        assertThatThrownBy(() -> Configuration.defaults().set("java.peers", text))
                .hasMessageContainingAll("java.peers", "base:7400");
    }

    @Test
    void theFilesOfTlsLieBesideTheFileThatNamesThem() throws IOException {
        Configuration loaded = load("java:\n  tls:\n    ca: ca.pem\n    cert: /etc/node.pem\n    key: node.key");

        assertThat(loaded.set("java.tls.key", "own.key").peers().tls())
                .hasValue(new PeerOptions.TlsFiles(
                        folder.resolve("ca.pem"), Path.of("/etc/node.pem"), Path.of("own.key")));
    }

    @Test
    void aFileThatSpellsOutEcalsDefaultsChoosesNoLayer() throws IOException {
        Configuration stock = load(
                "publisher:\n  priority_network: [udp, tcp]\nsubscriber:\n  layer:\n    tcp:\n      enable: false");

        assertThat(stock.publisher().prefersTcpWhereNeeded(false)).isTrue();
        assertThat(stock.subscriber().takesTcpFromJava()).isTrue();
        assertThat(stock.subscriber().layer(Layer.TCP, false).takesTcpFromJava())
                .isFalse();
        assertThat(stock.publisher()
                        .networkPriority(List.of(Layer.UDP, Layer.TCP))
                        .prefersTcpWhereNeeded(false))
                .isFalse();
        assertThat(load("publisher:\n  priority_network: [udp]").publisher().prefersTcpWhereNeeded(false))
                .isFalse();
    }

    private Configuration load(String yaml) throws IOException {
        return Configuration.load(Files.writeString(folder.resolve("ecal.yaml"), yaml + "\n"));
    }
}
