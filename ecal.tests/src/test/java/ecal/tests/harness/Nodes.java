package ecal.tests.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;

/** The Java nodes of one test, in a sandbox of their own. A problem that a node reports fails the test unless taken. */
public final class Nodes implements AutoCloseable {
    public static final Duration WAIT = Duration.ofSeconds(20);

    private final Sandbox sandbox = Sandbox.create();
    private final List<Ecal> started = new ArrayList<>();
    private final BlockingQueue<EcalException> problems = new LinkedBlockingQueue<>();

    public Sandbox sandbox() {
        return sandbox;
    }

    public Ecal start(String unitName) {
        return start(unitName, UnaryOperator.identity());
    }

    public Ecal start(String unitName, UnaryOperator<Configuration> change) {
        Ecal ecal = Ecal.initialize(unitName, change.apply(sandbox.configuration()));
        ecal.onError(problems::add);
        started.add(ecal);
        return ecal;
    }

    /** Takes the next problem, which the test expects. */
    public EcalException nextProblem() {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(2))
                .atMost(WAIT)
                .until(() -> !problems.isEmpty());
        return problems.remove();
    }

    /** Closes the nodes and takes all their problems, which the test expects. */
    public List<EcalException> takeProblems() {
        started.forEach(Ecal::close);
        List<EcalException> taken = new ArrayList<>();
        problems.drainTo(taken);
        return taken;
    }

    /** Waits for a condition. */
    public static void until(Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(1))
                .atMost(WAIT)
                .until(condition);
    }

    /** Polls a subscriber for a copy of its next message. */
    public static <T> Sample<T> next(Subscriber<T> subscriber) {
        AtomicReference<Sample<T>> kept = new AtomicReference<>();
        assertThat(subscriber.poll(WAIT, sample -> kept.set(sample.copy())))
                .as("a message for the %s", subscriber)
                .isTrue();
        return kept.get();
    }

    /** Returns the publisher once it has this many subscribers. */
    public static <T> Publisher<T> connected(Publisher<T> publisher, int subscribers) {
        assertThat(publisher.awaitSubscribers(subscribers, WAIT))
                .as("%d subscribers of the %s", subscribers, publisher)
                .isTrue();
        return publisher;
    }

    @Override
    public void close() {
        try (sandbox) {
            assertThat(takeProblems()).as("problems that the nodes reported").isEmpty();
        }
    }
}
