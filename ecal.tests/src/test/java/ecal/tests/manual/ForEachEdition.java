package ecal.tests.manual;

import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs a subclass once for each result of its static method {@code editions}. */
@ParameterizedClass
@MethodSource("editions")
public abstract class ForEachEdition {
    /** JUnit hands a set-up method only the arguments that the class declares. */
    @Parameter
    Edition edition;
}
