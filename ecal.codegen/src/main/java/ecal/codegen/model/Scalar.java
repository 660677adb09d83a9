package ecal.codegen.model;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.TypeName;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;

/** The built-in types, with their names in each language. A string is an array of {@link #TEXT}. */
@SuppressWarnings("ImmutableEnumChecker") // A TypeName is immutable, but does not say so.
public enum Scalar implements ElementType {
    BOOLEAN(TypeName.BOOLEAN, 1, "bool", "bool"),
    BYTE(TypeName.BYTE, 1, "i8", "int8_t"),
    UNSIGNED_BYTE(TypeName.BYTE, 1, "u8", "uint8_t"),
    SHORT(TypeName.SHORT, 2, "i16", "int16_t"),
    UNSIGNED_SHORT(TypeName.SHORT, 2, "u16", "uint16_t"),
    CHAR(TypeName.CHAR, 2, "u16", "uint16_t"),
    INT(TypeName.INT, 4, "i32", "int32_t"),
    UNSIGNED_INT(TypeName.INT, 4, "u32", "uint32_t"),
    LONG(TypeName.LONG, 8, "i64", "int64_t"),
    UNSIGNED_LONG(TypeName.LONG, 8, "u64", "uint64_t"),
    FLOAT(TypeName.FLOAT, 4, "f32", "float"),
    DOUBLE(TypeName.DOUBLE, 8, "f64", "double"),
    INSTANT(ClassName.get(Instant.class), 8, "instant", "int64_t"),
    DURATION(ClassName.get(Duration.class), 8, "duration", "int64_t"),
    TEXT(ClassName.get(String.class), 1, "utf8", "char");

    private final TypeName javaType;
    private final int size;
    private final String descriptorName;
    private final String cName;

    Scalar(TypeName javaType, int size, String descriptorName, String cName) {
        this.javaType = javaType;
        this.size = size;
        this.descriptorName = descriptorName;
        this.cName = cName;
    }

    @Override
    public TypeName javaType() {
        return javaType;
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public int alignment() {
        return size;
    }

    public String descriptorName() {
        return descriptorName;
    }

    public String cName() {
        return cName;
    }

    /** The unsigned counterpart of a signed integer. */
    public Optional<Scalar> unsigned() {
        return Arrays.stream(values())
                .filter(other -> other.name().equals("UNSIGNED_" + name()))
                .findFirst();
    }
}
