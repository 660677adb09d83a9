package ecal.tests.harness;

import java.io.UncheckedIOException;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.Optional;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Skips the tests where no {@link Network} can be made, or fails them when ecal.test.required is set. */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@ExtendWith(NeedsNamespaces.Condition.class)
public @interface NeedsNamespaces {
    /** Tries everything that the tests will do, once. */
    final class Condition implements ExecutionCondition {
        private static final Optional<String> OBSTACLE = probe();

        @Override
        public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
            OBSTACLE.ifPresent(Build::failIfRequired);
            return OBSTACLE.map(ConditionEvaluationResult::disabled)
                    .orElse(ConditionEvaluationResult.enabled("Namespaces can be made"));
        }

        private static Optional<String> probe() {
            try (Network network = Network.create()) {
                network.host("probe").plugIn().losePackets(5);
                return Optional.empty();
            } catch (UncheckedIOException | AssertionError e) {
                String reason = "Tests across hosts cannot run. They need Linux, the right to make namespaces,"
                        + " and unshare, nsenter, ip and nft. " + e.getMessage();
                System.err.println(reason);
                return Optional.of(reason);
            }
        }
    }
}
