package ecal.api.spi;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Turn;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DaemonsTest {
    private final NodeRuntime node = new NodeRuntime("test", Configuration.defaults());
    private final List<String> problems = new CopyOnWriteArrayList<>();
    private final AtomicBoolean stopped = new AtomicBoolean();

    @BeforeEach
    void listen() {
        node.problems().addHandler(problem -> problems.add(problem.getMessage()));
        node.onFailure(() -> stopped.set(true));
    }

    @Test
    void aPassingFailureIsReportedOnceAndTheStepRepeated() {
        AtomicInteger steps = new AtomicInteger();

        Daemons.repeat(node, () -> {
            if (steps.incrementAndGet() < 4) {
                throw new StackOverflowError("deep");
            }
            return false;
        });

        node.problems().close(Turn.closeDeadline());
        assertThat(steps).hasValue(4);
        assertThat(problems).singleElement().asString().contains("carries on", "deep");
        assertThat(stopped).isFalse();
    }

    @Test
    void aLastingFailureStopsTheNodeWithItsCause() {
        Daemons.repeat(node, () -> {
            if (!stopped.get()) {
                throw new NoClassDefFoundError("Gone");
            }
            return false;
        });

        node.problems().close(Turn.closeDeadline());
        assertThat(problems).hasSize(2).last().asString().contains("cannot go on", "Gone");
    }
}
