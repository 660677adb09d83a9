package ecal.tests.programs;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.tests.harness.Child;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;

/**
 * A program that never closes its node. Its arguments are a way to leave, a topic to publish on and a busy topic to
 * read; if they are the same, it keeps that topic busy itself. It prints "ready" once both carry messages, and leaves after a line of input or a signal.
 */
public final class Leaver {
    enum Way {
        RETURN_FROM_MAIN(0),
        EXIT_FROM_MAIN(3),
        EXIT_FROM_CALLBACK(4),
        INT(130),
        TERM(143);

        final int status;

        Way(int status) {
            this.status = status;
        }

        boolean isSignal() {
            return this == INT || this == TERM;
        }
    }

    private static final Duration LAST_WORK = Duration.ofMillis(300);
    private static volatile boolean exitInCallback;

    private Leaver() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Way way = Way.valueOf(args[0]);
        Ecal ecal = Ecal.initialize("leaver");
        Publisher<String> publisher =
                ecal.publisher(args[1], Codec.string(), o -> o.acknowledgeTimeout(Child.PATIENCE));
        CountDownLatch messages = new CountDownLatch(100);
        ecal.subscriber(args[2], Codec.segment()).onMessage(_ -> {
            messages.countDown();
            if (exitInCallback) {
                System.exit(way.status);
            }
        });
        publisher.awaitSubscribers(args[1].equals(args[2]) ? 2 : 1, Child.PATIENCE);
        publisher.send("first");
        if (args[1].equals(args[2])) {
            Thread.ofPlatform().daemon().start(() -> {
                while (publisher.isOpen()) {
                    publisher.send("busy", SendOptions.defaults().acknowledgeTimeout(Duration.ZERO));
                }
            });
        }
        messages.await();
        System.out.println(ecal.ok() ? "ready" : "stopped early");

        if (way.isSignal()) {
            ecal.awaitShutdown();
            Thread.sleep(LAST_WORK);
            System.out.println("ok=" + ecal.ok() + " last=" + publisher.send("last"));
            return;
        }
        System.in.read();
        if (way == Way.EXIT_FROM_MAIN) {
            System.exit(way.status);
        } else if (way == Way.EXIT_FROM_CALLBACK) {
            exitInCallback = true;
            ecal.awaitShutdown();
        }
    }

    /** Makes a ready leaver leave, and returns its exit status. */
    static int dismiss(Child leaver, Way way) {
        if (way.isSignal()) {
            leaver.signal(way.name());
        } else {
            leaver.writeLine("leave");
        }
        return leaver.awaitExit();
    }
}
