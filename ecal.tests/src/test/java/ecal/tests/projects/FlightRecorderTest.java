package ecal.tests.projects;

import static ecal.tests.harness.Nodes.connected;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.Overflow;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.service.Call;
import ecal.api.service.Method;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Flow;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** In a JVM of its own, as a recorder that has once started stays, and other tests count threads and allocations. */
class FlightRecorderTest {
    @Test
    void recordsConnectionsDropsSlowCallbacksAndWaitingSends(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("run.jfr");
        String events = "+ecal.Connection#enabled=true,+ecal.SlowCallback#threshold=30ms";
        try (Sandbox sandbox = Sandbox.create();
                Child child = Jvm.testClass(Troubled.class)
                        .in(sandbox)
                        .option("-XX:StartFlightRecording:settings=none," + events + ",filename=" + file)
                        .start()) {
            assertThat(child.awaitExit()).as("%s", child).isZero();
        }

        List<RecordedEvent> all = RecordingFile.readAllEvents(file);

        assertThat(fields(all, "ecal.Connection", "role", "name", "connected"))
                .contains(
                        "publisher slow true",
                        "subscriber slow true",
                        "publisher slow false",
                        "subscriber slow false",
                        "client s true",
                        "server s true",
                        "client s false",
                        "server s false");
        assertThat(fields(all, "ecal.Drops", "role", "topic", "count")).contains("subscriber lossy 1");
        assertThat(fields(all, "ecal.SlowCallback", "topic")).containsOnly("slow", "stream");
        assertThat(fields(all, "ecal.Connection", "name")).containsOnly("slow", "stream", "lossy", "full", "s", "ring");
        assertThat(fields(all, "ecal.SendWait", "topic", "cause"))
                .contains("slow confirmation", "full room", "full another send");
    }

    private static List<String> fields(List<RecordedEvent> events, String type, String... names) {
        return events.stream()
                .filter(event -> event.getEventType().getName().equals(type))
                .map(event -> Stream.of(names)
                        .map(name -> String.valueOf(event.<Object>getValue(name)))
                        .collect(Collectors.joining(" ")))
                .toList();
    }

    static final class Troubled {
        public static void main(String[] args) throws Exception {
            try (Ecal ecal = Ecal.initialize("troubled", Configuration.isolated())) {
                ecal.subscriber("slow", Codec.string()).onMessage(_ -> ecal.awaitShutdown(Duration.ofMillis(60)));
                connected(ecal.publisher("slow", Codec.string(), o -> o.acknowledgeTimeout(Nodes.WAIT)), 1)
                        .send("x");

                ecal.subscriber("stream", Codec.string()).flow().subscribe(new Slow(ecal));
                connected(ecal.publisher("stream", Codec.string()), 1).send("x");

                CountDownLatch dropped = new CountDownLatch(1);
                ecal.subscriber("lossy", Codec.string(), o -> o.queue(1, Overflow.DROP_NEWEST))
                        .onEvent(event -> {
                            if (event.dropped() > 0) {
                                dropped.countDown();
                            }
                        });
                Publisher<String> lossy = connected(ecal.publisher("lossy", Codec.string()), 1);
                Stream.of("kept", "dropped").forEach(lossy::send);
                dropped.await();

                ecal.subscriber("full", Codec.string(), o -> o.queue(1, Overflow.BLOCK));
                Publisher<String> full =
                        connected(ecal.publisher("full", Codec.string(), o -> o.sendTimeout(Duration.ofMillis(50))), 1);
                try (Loan _ = full.loan(1)) {
                    Thread.startVirtualThread(() -> full.send("behind the loan"))
                            .join();
                }
                Stream.of("fits", "waits").forEach(full::send);

                ecal.server("s").method(Method.bytes("m"), Call::request);
                ecal.client("s").awaitServers(1, Nodes.WAIT);
                Slow.DONE.await();
            }
            // The first use of a ring starts the warm-up, whose topics are not the program's.
            try (Ecal ecal = Ecal.initialize("real", Configuration.load().warmUp(true))) {
                ecal.subscriber("ring", Codec.string(), o -> o.layer(Layer.IN_PROCESS, false));
                connected(ecal.publisher("ring", Codec.string()), 1);
                Nodes.until(() -> Thread.getAllStackTraces().keySet().stream()
                        .noneMatch(thread -> thread.getName().equals("ecal-warm-up")));
            }
        }
    }

    private record Slow(Ecal ecal) implements Flow.Subscriber<Sample<String>> {
        static final CountDownLatch DONE = new CountDownLatch(1);

        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            subscription.request(1);
        }

        @Override
        public void onNext(Sample<String> sample) {
            ecal.awaitShutdown(Duration.ofMillis(60));
            DONE.countDown();
        }

        @Override
        public void onError(Throwable failure) {}

        @Override
        public void onComplete() {}
    }
}
