package ecal.api.core;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a publisher or subscriber announces about its payloads. Immutable. */
public final class DataType {
    /** The type of raw bytes: no name, encoding or descriptor. */
    public static final DataType NONE = of("", "");

    private final String name;
    private final String encoding;
    private final byte[] descriptor;

    private DataType(String name, String encoding, byte[] descriptor) {
        this.name = Objects.requireNonNull(name, "name");
        this.encoding = Objects.requireNonNull(encoding, "encoding");
        this.descriptor = descriptor;
    }

    /**
     * {@return a type without a descriptor}
     *
     * @param name such as {@code string}
     * @param encoding such as {@code utf-8}
     */
    public static DataType of(String name, String encoding) {
        return new DataType(name, encoding, new byte[0]);
    }

    /**
     * {@return a type with a descriptor}
     *
     * @param name such as {@code pb.People.Person}
     * @param encoding such as {@code proto}
     * @param descriptor the schema, in the form that the encoding prescribes; it is copied
     */
    public static DataType of(String name, String encoding, byte[] descriptor) {
        return new DataType(name, encoding, descriptor.clone());
    }

    /** {@return the type's name, or an empty string} */
    public String name() {
        return name;
    }

    /** {@return the serialisation format, or an empty string} */
    public String encoding() {
        return encoding;
    }

    /** {@return a copy of the schema, which may be empty} */
    public byte[] descriptor() {
        return descriptor.clone();
    }

    /** {@return the length of the schema in bytes} */
    public int descriptorSize() {
        return descriptor.length;
    }

    /** {@return whether the type has neither a name nor an encoding, and so claims nothing} */
    public boolean isUnspecified() {
        return name.isEmpty() && encoding.isEmpty();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DataType that
                && name.equals(that.name)
                && encoding.equals(that.encoding)
                && Arrays.equals(descriptor, that.descriptor);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, encoding, descriptor.length);
    }

    /** {@return <code>encoding:name</code>, or just the name if there is no encoding} */
    @Override
    public String toString() {
        return encoding.isEmpty() ? name : encoding + ":" + name;
    }
}
