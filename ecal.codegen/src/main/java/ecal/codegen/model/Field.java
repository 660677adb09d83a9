package ecal.codegen.model;

import com.palantir.javapoet.ArrayTypeName;
import com.palantir.javapoet.TypeName;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * A field of a struct, and the names that are derived from it.
 *
 * @param dimensions the fixed lengths of an array, or the bytes of a fixed string; else empty
 * @param maxLength the most elements or bytes if the length is variable; else 0
 */
public record Field(String name, ElementType type, List<Integer> dimensions, int maxLength, long offset) {
    /** A variable field's place in the struct holds two 32-bit numbers. */
    private static final int SLOT_ALIGNMENT = Integer.BYTES;

    private static final int SLOT_SIZE = 2 * Integer.BYTES;

    Field withType(ElementType other) {
        return new Field(name, other, dimensions, maxLength, offset);
    }

    public boolean isText() {
        return type == Scalar.TEXT;
    }

    public boolean isVariable() {
        return maxLength > 0;
    }

    /** Whether it is neither an array nor a string. */
    public boolean isSingle() {
        return dimensions.isEmpty() && !isVariable();
    }

    /** Whether it is an array in Java. */
    public boolean isArray() {
        return !isSingle() && !isText();
    }

    public boolean elementsHaveData() {
        return type instanceof Struct nested && nested.hasData();
    }

    /** Whether it or a struct in it has a variable length. */
    public boolean hasData() {
        return isVariable() || elementsHaveData();
    }

    /** The number of elements in all fixed dimensions. */
    public int length() {
        return dimensions.stream().reduce(1, Math::multiplyExact);
    }

    /** The number of indexes of an element. */
    public int rank() {
        return isArray() ? Math.max(dimensions.size(), 1) : 0;
    }

    /** What it takes of the struct. */
    public long size() {
        return isVariable() ? SLOT_SIZE : type.size() * length();
    }

    public int alignment() {
        return isVariable() ? SLOT_ALIGNMENT : type.alignment();
    }

    public Field at(long newOffset) {
        return new Field(name, type, dimensions, maxLength, newOffset);
    }

    public TypeName javaType() {
        return javaType(rank());
    }

    /** An array of its elements with so many dimensions. */
    public TypeName javaType(int rank) {
        return rank == 0 ? type.javaType() : ArrayTypeName.of(javaType(rank - 1));
    }

    /** The fixed lengths as C and the descriptor write them. */
    public String brackets() {
        return dimensions.stream().map(length -> "[" + length + "]").collect(Collectors.joining());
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

    /** The methods for the length of a variable array. */
    public String lengthAccessor() {
        return name + "Length";
    }

    /** The methods that take and give a single instant or duration without an object. */
    public Optional<String> nanosAccessor() {
        return isSingle() && (type == Scalar.INSTANT || type == Scalar.DURATION)
                ? Optional.of(name + "Nanos")
                : Optional.empty();
    }
}
