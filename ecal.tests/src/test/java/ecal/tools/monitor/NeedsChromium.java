package ecal.tools.monitor;

import ecal.tests.harness.Build;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Without a {@link Browser} the tests are skipped, or fail when ecal.test.required is set. */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@ExtendWith(NeedsChromium.Condition.class)
public @interface NeedsChromium {
    /** Decides before any set-up method runs. */
    final class Condition implements ExecutionCondition {
        @Override
        public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
            if (Browser.onPath("chromium").isPresent()
                    && Browser.onPath("chromedriver").isPresent()) {
                return ConditionEvaluationResult.enabled("Chromium is installed");
            }
            String reason = "The monitor's page cannot be tested without chromium and chromedriver on the PATH."
                    + " Debian has them in the packages chromium and chromium-driver.";
            Build.failIfRequired(reason);
            System.err.println(reason);
            return ConditionEvaluationResult.disabled(reason);
        }
    }
}
