package ecal.net.peers;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.spi.MalformedException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** What arrives at a node's port: a knock, and then the frames of a link. */
public final class LinkFuzzTest {
    public static void fuzzerTestOneInput(byte[] input) {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/Link.csv")
    void replays(String what, boolean accepted, String hex) {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) {
        ByteBuffer bytes = ByteBuffer.wrap(Arrays.copyOf(input, Math.max(input.length, Knock.SIZE)));
        try {
            Knock.decode(bytes);
            LinkFormat.read(bytes, 1 << 20, new LinkFormat.Listener() {
                @Override
                public void registration(ByteBuffer sample) {}

                @Override
                public void callBack(long request, int port) {}

                @Override
                public void peer(long node, List<InetSocketAddress> addresses) {
                    assertThat(addresses).hasSizeLessThanOrEqualTo(LinkFormat.MOST_ADDRESSES);
                }

                @Override
                public void goodbye() {}
            });
            return !bytes.hasRemaining();
        } catch (MalformedException _) {
            return false;
        }
    }
}
