package ecal.api.struct;

import ecal.api.codec.Decoder;
import java.util.Map;

/** Reads structs without their generated classes. */
public final class Structs {
    /** The encoding under which a struct's layout is announced. */
    public static final String ENCODING = "ecal-struct";

    private Structs() {}

    /**
     * {@return a decoder for any struct whose publisher announces its layout}
     *
     * <p>The map has the fields in their order. A value is a {@code Boolean}; a {@code Long} for every integer, except
     * a {@code BigInteger} for an unsigned one of 64 bits; a {@code Float} or {@code Double}; a {@code String} for text
     * and for an enum constant; another map; or a {@code List} of one of these. Lists read the payload on demand, and
     * so are valid as long as their sample. A struct with more than 100,000 fields, nested ones included, is
     * refused.
     */
    public static Decoder<Map<String, Object>> dynamic() {
        return new DynamicDecoder();
    }
}
