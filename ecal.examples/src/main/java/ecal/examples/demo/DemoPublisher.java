package ecal.examples.demo;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.examples.console.Terminal;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/** The demo's sending process. Its arguments are the topic prefix and the seconds for each mode. */
public final class DemoPublisher {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final long FULL_CHECK_NANOS = Duration.ofMillis(250).toNanos();

    private final Ecal ecal;
    private final Publisher<Frame> publisher;
    private final FrameSource frames = new FrameSource();
    private final Timings timings = new Timings();
    private long fullChecks;

    private DemoPublisher(Ecal ecal, Publisher<Frame> publisher) {
        this.ecal = ecal;
        this.publisher = publisher;
    }

    public static void main(String[] args) {
        Terminal.explainFailures("demo publisher");
        Duration time = Duration.ofSeconds(Long.parseLong(args[1]));
        try (Ecal ecal = Ecal.initialize("demo publisher")) {
            Thread.ofPlatform().daemon().start(() -> {
                ChildProcess.awaitDismissal();
                System.exit(1);
            });
            for (Mode mode : Mode.values()) {
                // With acknowledgement, a send lasts until the subscriber has checked the frame.
                try (Publisher<Frame> publisher = ecal.publisher(
                        mode.topic(args[0]),
                        FrameStruct.CODEC,
                        o -> o.zeroCopy(mode == Mode.ZERO_COPY).acknowledgeTimeout(PATIENCE))) {
                    System.out.println(new DemoPublisher(ecal, publisher)
                            .stream(mode, time.toNanos()).toLine());
                }
            }
        } catch (CancellationException _) {
            System.exit(1);
        }
    }

    private Report stream(Mode mode, long nanos) {
        require(
                publisher.awaitSubscribers(1, PATIENCE),
                "no subscriber appeared within " + PATIENCE.toSeconds() + " s");
        send(Frame.Purpose.FULL_CHECK);
        long start = System.nanoTime();
        long lastFullCheck = 0;
        for (long elapsed = 0; elapsed < nanos || timings.isEmpty(); elapsed = System.nanoTime() - start) {
            send(elapsed < nanos / 4 ? Frame.Purpose.WARM_UP : Frame.Purpose.TIMED);
            if (elapsed - lastFullCheck >= FULL_CHECK_NANOS) {
                send(Frame.Purpose.FULL_CHECK);
                lastFullCheck = elapsed;
            }
        }
        send(Frame.Purpose.FULL_CHECK);
        return new Report(mode, frames.count(), fullChecks, 0, timings.median(), timings.mean());
    }

    private void send(Frame.Purpose purpose) {
        long start = frames.advance(purpose);
        SendResult result = publisher.send(frames.writer());
        if (purpose == Frame.Purpose.TIMED) {
            timings.add(System.nanoTime() - start);
        } else if (purpose == Frame.Purpose.FULL_CHECK) {
            fullChecks++;
        }
        require(result == SendResult.SENT, "the subscriber did not acknowledge a frame");
    }

    private void require(boolean condition, String problem) {
        if (!ecal.ok()) {
            throw new CancellationException();
        }
        if (!condition) {
            throw new EcalException("Cannot stream on topic '" + publisher.topic() + "': " + problem);
        }
    }
}
