package ecal.codegen.model;

import com.palantir.javapoet.ArrayTypeName;
import com.palantir.javapoet.TypeName;
import java.util.Locale;

/**
 * A field of a struct, and the names that are derived from it.
 *
 * @param length the number of elements or of a string's bytes, or 0 for a single value
 */
public record Field(String name, ElementType type, int length, long offset) {
    public boolean isText() {
        return type == Scalar.TEXT;
    }

    /** Whether it is an array in Java. */
    public boolean isArray() {
        return length > 0 && !isText();
    }

    public long size() {
        return type.size() * Math.max(length, 1);
    }

    public TypeName javaType() {
        return isArray() ? ArrayTypeName.of(type.javaType()) : type.javaType();
    }

    /** The constant for one property: {@code frameId} and {@code OFFSET} give {@code FRAME_ID_OFFSET}. */
    public String constant(String property) {
        return name.replaceAll("(?<=[a-z0-9])(?=[A-Z])", "_").toUpperCase(Locale.ROOT) + "_" + property;
    }

    /** A method's name: {@code edit} and {@code pose} give {@code editPose}. */
    public String prefixed(String verb) {
        return verb + Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }

    /** The view's method that gives the field's bytes. */
    public String segmentGetter() {
        return name + "Segment";
    }
}
