package ecal.tools.monitor;

import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import ecal.tools.EcalCommand;
import ecal.tools.cli.Failure;
import java.net.URI;
import org.junit.jupiter.api.Test;

class MonitorCommandTest {
    @Test
    void servesAtThePrintedAddressUntilAskedToStop() {
        try (Nodes nodes = new Nodes();
                Child monitor = start(nodes, 0)) {
            var talker = nodes.start("talker");
            var words = talker.publisher("words", Codec.string());
            URI url = URI.create(monitor.awaitLine(line -> line.startsWith("http://127.0.0.1:")));
            assertThat(Http.get(url, "/").body()).contains("eCAL monitor");
            until(() -> {
                words.send("hello");
                return Http.get(url, "/api/message?topic=words").body().contains("hello");
            });

            try (Child second = start(nodes, url.getPort())) {
                second.awaitErrorLine(line -> line.contains("cannot listen on port " + url.getPort()));
                assertThat(second.awaitExit()).isEqualTo(Failure.FAILED);
            }

            until(() -> talker.monitoring().requestShutdown((int) monitor.pid()));
            assertThat(monitor.awaitExit()).isZero();
            assertThat(monitor.lines()).containsExactly(url.toString());
        }
    }

    private static Child start(Nodes nodes, int port) {
        return Jvm.testClass(EcalCommand.class).in(nodes.sandbox()).start("monitor", "--port=" + port);
    }
}
