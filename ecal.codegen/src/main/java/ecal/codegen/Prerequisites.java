package ecal.codegen;

import java.util.Optional;
import javax.lang.model.SourceVersion;

/** Says in plain words what the compiler lacks, where its own error would mislead. */
final class Prerequisites {
    private Prerequisites() {}

    static Optional<String> missing(SourceVersion source) {
        // From 22 on, the generated code compiles, although it runs only on 25.
        if (source.compareTo(SourceVersion.RELEASE_22) < 0) {
            return Optional.of("eCAL for Java needs Java 25, but this is compiled for Java "
                    + source.name().substring("RELEASE_".length())
                    + ": set maven.compiler.release, or javac's --release, to 25");
        }
        try {
            Class.forName("com.palantir.javapoet.JavaFile");
            return Optional.empty();
        } catch (ClassNotFoundException _) {
            return Optional.of("The @EcalStruct processor needs JavaPoet: add the jar of com.palantir.javapoet:javapoet"
                    + " to the processor path");
        }
    }
}
