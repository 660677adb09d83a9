package ecal.codegen.model;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.TypeName;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The type of a field, or of an array's elements. */
public sealed interface ElementType permits Scalar, ElementType.Named {
    TypeName javaType();

    long size();

    int alignment();

    /** A type that the header and the descriptor define. */
    sealed interface Named extends ElementType permits Struct, Enumeration {
        String name();

        String cName();

        @Override
        ClassName javaType();
    }

    /**
     * An enum, stored as an integer.
     *
     * @param fallback the constant that stands for every unknown number, or null
     */
    record Enumeration(
            ClassName javaType,
            String name,
            Scalar storage,
            List<Constant> constants,
            @Nullable String fallback) implements Named {
        public record Constant(String name, long value) {}

        /** Whether its constants count from 0, in 32 bits like a C enum. */
        public boolean isOrdinal() {
            return storage == Scalar.INT
                    && IntStream.range(0, constants.size())
                            .allMatch(i -> constants.get(i).value() == i);
        }

        /** In full, as many types have a {@code State} or a {@code Mode} of their own, and C has one scope for them all. */
        @Override
        public String cName() {
            return javaType.canonicalName().replaceAll("\\W", "_")
                    + (javaType.canonicalName().contains(".") ? "" : "_enum");
        }

        Enumeration withFullName() {
            return new Enumeration(javaType, cName(), storage, constants, fallback);
        }

        /** Its short name in C, which has one scope for the constants of all enums. */
        public String nameInC(Constant constant) {
            return name() + "_" + constant.name();
        }

        public List<String> constantsInC() {
            return constants.stream().map(this::nameInC).toList();
        }

        @Override
        public long size() {
            return storage.size();
        }

        @Override
        public int alignment() {
            return storage.alignment();
        }
    }
}
