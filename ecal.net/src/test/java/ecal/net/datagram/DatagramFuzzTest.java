package ecal.net.datagram;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.spi.MalformedException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Datagrams, each after a byte with its length. An empty one lets a second pass. */
public final class DatagramFuzzTest {
    private static final InetSocketAddress SOURCE = new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/Datagram.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        Reassembler reassembler = new Reassembler(1024, (_, _) -> {});
        boolean complete = false;
        boolean refused = false;
        long now = 0;
        for (int at = 0; at < input.length; ) {
            int length = Math.min(Byte.toUnsignedInt(input[at++]), input.length - at);
            now += length == 0 ? 1_000_000_000 : 1;
            try {
                complete |=
                        reassembler.accept(ByteBuffer.wrap(input, at, length).slice(), SOURCE, now) != null;
            } catch (MalformedException _) {
                refused = true;
            }
            at += length;
        }
        return complete && !refused;
    }
}
