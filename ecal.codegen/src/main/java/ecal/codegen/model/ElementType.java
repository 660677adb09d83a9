package ecal.codegen.model;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.TypeName;
import java.util.List;

/** The type of a field, or of an array's elements. */
public sealed interface ElementType permits Scalar, ElementType.Named {
    TypeName javaType();

    long size();

    int alignment();

    /** A type that the header and the descriptor define. */
    sealed interface Named extends ElementType permits Struct, Enumeration {
        String name();

        @Override
        ClassName javaType();
    }

    /** Stored as the constant's position, in 32 bits like a C enum. */
    record Enumeration(ClassName javaType, List<String> constants) implements Named {
        @Override
        public String name() {
            return javaType.simpleName();
        }

        /** C has one scope for the constants of all enums. */
        public List<String> constantsInC() {
            return constants.stream().map(constant -> name() + "_" + constant).toList();
        }

        @Override
        public long size() {
            return Integer.BYTES;
        }

        @Override
        public int alignment() {
            return Integer.BYTES;
        }
    }
}
