package ecal.tests.interop;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.tests.harness.Build;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A node of the last release is owed what a native one is: messages and calls, on whichever layer. */
class LastReleasePeerTest {
    private static final Method<String, String> ECHO = Method.of("echo", Codec.string(), Codec.string());
    private static final int MESSAGES = 3;
    private static final int SIZE = 1000;

    @AutoClose
    private final Nodes nodes = new Nodes();

    private Ecal ecal;
    private JavaPeer released;

    @BeforeEach
    void start() {
        released = new JavaPeer(Jvm.testClass(NodeProgram.class)
                .withLibrary(Build.lastRelease().resolve("jars").toString())
                .in(nodes.sandbox()));
        ecal = nodes.start("current");
    }

    @AfterEach
    void stop() {
        if (released != null) {
            released.close();
        }
    }

    @Test
    void messagesPassBothWays() {
        String out = nodes.sandbox().topic("out");
        String back = nodes.sandbox().topic("back");
        released.subscribe(out);
        released.publish(back, Reliability.BEST_EFFORT);
        Subscriber<byte[]> subscriber = ecal.subscriber(back, Codec.bytes());
        Publisher<byte[]> publisher = connected(ecal.publisher(out, Codec.bytes()), 1);
        released.awaitSubscribers(back, 1);

        // One at a time, since a memory file holds only the latest.
        for (int clock = 1; clock <= MESSAGES; clock++) {
            publisher.send(Pattern.of(SIZE, clock));
            assertThat(released.awaitClock(out, clock))
                    .returns((long) clock, JavaPeer.Tally::received)
                    .returns(0L, JavaPeer.Tally::faulty);

            released.send(back, 1, SIZE, Duration.ZERO);
            assertThat(next(subscriber).value()).isEqualTo(Pattern.of(SIZE, clock));
        }
    }

    @Test
    void callsPassBothWays() {
        released.serve("theirs");
        ecal.server("ours").method(ECHO, call -> call.request() + "!");
        Client client = ecal.client("theirs");

        assertThat(client.awaitServers(1, WAIT)).isTrue();
        assertThat(client.call(ECHO, "there").value()).isEqualTo("there");
        assertThat(released.call("ours", "back")).endsWith(" back!");
    }
}
