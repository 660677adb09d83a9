package ecal.tests.udp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.THROWABLE;

import ecal.api.spi.Intake;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ArrivalTest {
    private static final String LOOPBACK = "127.0.0.1";

    @AutoClose
    private final Sandbox sandbox = Sandbox.create();

    @AutoClose
    private final BareLayer layer = new BareLayer(sandbox.configuration().limits(o -> o.reassemblyBytes(65_536)));

    private final Intake intake = layer.subscribe("topic");

    private void send(long publisher, long clock, String text) throws IOException {
        layer.send(LOOPBACK, LOOPBACK, BareLayer.datagram("topic", publisher, clock, text));
    }

    /** Returns once the layer has handled all that was sent before. */
    private void catchUp() throws IOException, InterruptedException {
        layer.attach(layer.subscribe("marker"), 99);
        layer.send(LOOPBACK, LOOPBACK, BareLayer.datagram("marker", 99, 1, "marker"));
        assertThat(layer.next()).isEqualTo("1:marker");
    }

    @Test
    void messagesThatOvertakeTheRegistrationReachEachSubscriberThatExisted() throws Exception {
        Intake second = layer.subscribe("topic");
        send(1, 1, "early");
        send(2, 1, "of another publisher");
        catchUp();

        layer.attach(intake, 1);
        layer.attach(second, 1);
        layer.attach(layer.subscribe("topic"), 1);
        send(1, 2, "");

        assertThat(Arrays.asList(layer.next(), layer.next(), layer.next())).containsExactly("1:early", "1:early", "2:");
    }

    @Test
    void closedInletTakesWhatTrailsTheUnregistration() throws Exception {
        CountDownLatch drained = new CountDownLatch(1);
        send(3, 1, "loads the classes on this path");
        catchUp();

        layer.attach(intake, 1).close(drained::countDown);
        send(1, 1, "late");

        assertThat(layer.next()).isEqualTo("1:late");
        assertThat(drained.await(Nodes.WAIT.toSeconds(), TimeUnit.SECONDS)).isTrue();
    }

    /** Two halves fill the memory for incomplete messages, so each further one pushes out the oldest. */
    @Test
    void senderWhoseMessagesNeverArriveWholeIsReportedOnce() throws Exception {
        byte[][] halves = IntStream.range(0, 6)
                .boxed()
                .flatMap(id -> BareLayer.firstHalf(id, 60_000).stream())
                .toArray(byte[][]::new);

        layer.send(LOOPBACK, LOOPBACK, halves);
        catchUp();

        assertThat(layer.problems)
                .singleElement(THROWABLE)
                .hasMessageContainingAll("60000 bytes from 127.0.0.1", "only in part", "net.core.rmem_max");
    }

    @Test
    void goodMessageFollowsGarbage() throws Exception {
        layer.attach(intake, 1);
        byte[] good = BareLayer.datagram("topic", 7, 1, "of a publisher without an inlet");
        for (int at = 0; at < good.length; at++) {
            byte[] damaged = good.clone();
            damaged[at] = (byte) 0xFF;
            layer.send(LOOPBACK, LOOPBACK, damaged);
            layer.send(LOOPBACK, LOOPBACK, Arrays.copyOf(good, at));
        }

        send(1, 2, "good");

        assertThat(layer.next()).isEqualTo("2:good");
        assertThat(layer.problems)
                .isNotEmpty()
                .allMatch(problem ->
                        String.valueOf(problem.getMessage()).startsWith("Ignored a payload message from 127.0.0.1"));
    }
}
