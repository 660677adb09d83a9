package ecal.net.datagram;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.net.socket.ThisHost;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class StarvationTest {
    private static final InetSocketAddress SENDER = new InetSocketAddress(ThisHost.LOOPBACK, 1);

    private final List<Integer> reported = new ArrayList<>();
    private final Starvation starvation = new Starvation((_, length) -> reported.add(length));

    @Test
    void aSizeThatNeverArrivesIsReportedOnceWhateverSmallerOnesDo() {
        for (int time = 0; time < 10; time++) {
            starvation.failed(SENDER, 4_000_000, time);
            starvation.completed(SENDER, 100_000, time + 1);
        }

        assertThat(reported).containsExactly(4_000_000);
    }

    @Test
    void lossesBetweenWholeMessagesAreNotReported() {
        starvation.completed(SENDER, 4_000_000, 100);
        for (int time = 0; time < 10; time++) {
            starvation.failed(SENDER, 4_000_000, time);
        }

        assertThat(reported).isEmpty();
    }
}
