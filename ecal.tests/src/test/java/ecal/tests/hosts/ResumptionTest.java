package ecal.tests.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.LayerMode;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Peers on loopback, joined by a proxy that swallows what it holds when it breaks. */
class ResumptionTest {
    private static final int SIZE = 1 << 20;

    @AutoClose
    private final Nodes sending = new Nodes();

    @AutoClose
    private final Nodes receiving = new Nodes();

    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final AtomicInteger accepted = new AtomicInteger();
    private volatile boolean swallowing;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void allThatAProxyHeldArrivesAlthoughTheSubscriberNoticesTheBreakLate(boolean closesFirst) throws Exception {
        int port = sending.sandbox().payloadPort();
        Semaphore permits = new Semaphore(0);
        List<Long> clocks = new CopyOnWriteArrayList<>();
        try (ServerSocket proxy = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
            Thread.ofPlatform().daemon().start(() -> relay(proxy, port));
            Publisher<byte[]> publisher = sending.start("sending", c -> c.set("java.port", "" + port))
                    .publisher(
                            "orders",
                            Codec.bytes(),
                            o -> o.layer(Layer.SHM, LayerMode.OFF)
                                    .reliability(Reliability.RELIABLE)
                                    .sendTimeout(Duration.ofSeconds(2)));
            Subscriber<byte[]> subscriber = receiving
                    .start(
                            "receiving",
                            c -> c.set("registration.registration_refresh", "200")
                                    .set("java.peers", "127.0.0.1:" + proxy.getLocalPort()))
                    .subscriber("orders", Codec.bytes())
                    .onMessage(sample -> {
                        clocks.add(sample.clock());
                        permits.acquireUninterruptibly();
                    });
            Nodes.connected(publisher, 1).send(new byte[SIZE]);
            Nodes.until(() -> clocks.size() == 1);

            swallowing = true;
            long sent = 1;
            while (sent < 100 && publisher.send(new byte[SIZE]) == SendResult.SENT) {
                sent++;
            }
            assertThat(sent)
                    .as("sends before one had to wait for confirmations")
                    .isLessThan(20);
            sockets.getLast().close();
            swallowing = false;
            assertThat(publisher.send(new byte[8])).isEqualTo(SendResult.TIMED_OUT);
            if (closesFirst) {
                publisher.close();
                assertThat(sending.nextProblem()).hasMessageContainingAll("closed with", "its connection is down");
                permits.release(1000);
                assertThat(receiving.takeProblems())
                        .allMatch(problem -> problem.getMessage().matches(".*(behind|cannot connect).*"));
                return;
            }

            permits.release(1000);

            long all = sent;
            Nodes.until(() -> clocks.size() == all);
            assertThat(clocks).isSorted().doesNotHaveDuplicates();
            assertThat(subscriber.dropCount()).isZero();
            assertThat(receiving.takeProblems())
                    .allMatch(problem -> problem.getMessage().contains("behind"));
        } finally {
            permits.release(1000);
        }
    }

    private void relay(ServerSocket proxy, int port) {
        try {
            while (true) {
                Socket near = proxy.accept();
                Socket far = new Socket(InetAddress.getLoopbackAddress(), port);
                boolean isLink = accepted.getAndIncrement() == 0;
                sockets.add(far);
                Thread.ofPlatform().daemon().start(() -> copy(near, far, false));
                Thread.ofPlatform().daemon().start(() -> copy(far, near, !isLink));
            }
        } catch (IOException _) {
            // The test is over.
        }
    }

    private void copy(Socket from, Socket to, boolean maySwallow) {
        try (from;
                to) {
            byte[] bytes = new byte[1 << 16];
            boolean swallows = false;
            for (int count = from.getInputStream().read(bytes);
                    count >= 0;
                    count = from.getInputStream().read(bytes)) {
                swallows |= maySwallow && swallowing;
                to.getOutputStream().write(bytes, 0, swallows ? 0 : count);
            }
        } catch (IOException _) {
            // One end has closed.
        }
    }
}
