package ecal.tests.ecal5;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.UnknownFieldSet;
import ecal.api.Ecal;
import ecal.api.core.LogLevel;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Log entries between a node and eCAL 5. */
class Ecal5LogTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    @Test
    void entriesAreRepeatedBareOnceItIsHeardAndJavaShowsThemOnce() throws IOException {
        try (DatagramSocket listener = new DatagramSocket(null)) {
            listener.setReuseAddress(true);
            listener.bind(new InetSocketAddress(nodes.sandbox().logPort()));
            listener.setSoTimeout((int) Nodes.WAIT.toMillis());
            Ecal ecal = nodes.start(
                    "java", settings -> Replay.IN_HOST_GROUP.apply(settings).logging(log -> log.console(false)));
            List<String> heard = new CopyOnWriteArrayList<>();
            ecal.log().onEntry(entry -> heard.add(entry.message()));

            ecal.log().write(LogLevel.WARNING, "early");
            try (Replay _ = new Replay(nodes.sandbox().registrationPort(), "process")) {
                assertThat(nextBareMessage(listener)).isEqualTo("early");
                ecal.log().write(LogLevel.WARNING, "€".repeat(20_000));
                assertThat(nextBareMessage(listener)).isEqualTo("€".repeat(17_333));
            }
            ecal.log().write(LogLevel.WARNING, "last");
            Nodes.until(() -> heard.contains("last"));
            assertThat(heard).containsExactly("early", "€".repeat(20_000), "last");
        }
    }

    private static String nextBareMessage(DatagramSocket listener) throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[1 << 16], 1 << 16);
        do {
            listener.receive(packet);
        } while (packet.getData()[0] == 'E');
        return UnknownFieldSet.parseFrom(Arrays.copyOf(packet.getData(), packet.getLength()))
                .getField(7)
                .getLengthDelimitedList()
                .getFirst()
                .toStringUtf8();
    }
}
