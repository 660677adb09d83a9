package ecal.api.struct;

import ecal.api.codec.Decoder;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import java.util.Map;
import java.util.Optional;

/** Reads and writes structs without their generated classes. Thread-safe. */
public final class Structs {
    /** The encoding under which a struct's layout is announced. */
    public static final String ENCODING = "ecal-struct";

    private Structs() {}

    /**
     * {@return a decoder for any struct whose publisher announces its layout}
     *
     * <p>The map has the fields in their order. A value is a {@code Boolean}; a {@code Long} for every integer, except
     * a {@code BigInteger} for an unsigned one of 64 bits; a {@code Float} or {@code Double}; a {@code String} for text
     * and for an enum constant; an {@code Instant} or {@code Duration}; another map; or a {@code List} of one of these. Lists read the payload on demand, and
     * so are valid as long as their sample. A struct with more than 100,000 fields, nested ones included, is
     * refused.
     */
    public static Decoder<Map<String, Object>> dynamic() {
        return new DynamicDecoder();
    }

    /**
     * {@return the payload of a struct whose layout a peer announces} What is left out is zero, so a list may be short.
     *
     * @param type what a publisher or subscriber of the struct announces
     * @param fields by name, in the form that {@link #dynamic()} gives; any {@code Number} that fits will do, an array for a list, and for
     *     an {@code Instant} or {@code Duration} also its text or its nanoseconds
     * @throws TypeMismatchException if the type is not a struct with a usable layout of at most 256 MiB
     * @throws IllegalArgumentException if a field is unknown or cannot hold its value
     */
    public static byte[] encode(DataType type, Map<?, ?> fields) {
        return DynamicEncoder.encode(DescriptorParser.parse(type), fields);
    }

    /**
     * {@return why a subscriber with a generated codec would refuse a publisher, or nothing if it would accept it}
     *
     * @param subscriber the struct that the subscriber announces
     * @param publisher the type that the publisher announces
     */
    public static Optional<String> refusal(DataType subscriber, DataType publisher) {
        try {
            Match _ = Match.of(DescriptorParser.parse(subscriber), publisher);
            return Optional.empty();
        } catch (TypeMismatchException e) {
            return Optional.ofNullable(e.getMessage());
        }
    }

    /**
     * {@return why the generated code of another language, which converts nothing, could not read a sender's messages}
     *
     * @param reader the struct that the code was generated for
     * @param sender the type that the sender announces
     */
    public static Optional<String> refusalInPlace(DataType reader, DataType sender) {
        try {
            Match match = Match.of(DescriptorParser.parse(reader), sender);
            return match.needsNoConversion()
                    ? Optional.empty()
                    : Optional.of("it has another version of " + match.own.name() + ", which only Java can convert");
        } catch (TypeMismatchException e) {
            return Optional.ofNullable(e.getMessage());
        }
    }
}
