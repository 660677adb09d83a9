package ecal.tools.payload;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Base64;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the values of ProtoJSON that are no messages. What does not fit is an {@link IllegalArgumentException} with the reason. */
final class ProtobufScalars {
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,400}(\\.\\d{1,400})?([eE][+-]?\\d{1,9})?");
    /** No integer of 64 bits has more. */
    private static final int MAX_DIGITS = 20;

    private ProtobufScalars() {}

    static Object read(FieldDescriptor field, @Nullable Object value) {
        return switch (field.getType()) {
            case INT32, SINT32, SFIXED32 -> integer(value, Integer.SIZE, true).intValue();
            case UINT32, FIXED32 -> integer(value, Integer.SIZE, false).intValue();
            case INT64, SINT64, SFIXED64 -> integer(value, Long.SIZE, true).longValue();
            case UINT64, FIXED64 -> integer(value, Long.SIZE, false).longValue();
            case FLOAT -> real(value, Float::valueOf);
            case DOUBLE -> real(value, Double::valueOf);
            case BOOL -> as(Boolean.class, "true or false", value);
            case BYTES -> bytes(as(String.class, "Base64", value));
            case ENUM -> constant(field.getEnumType(), value);
            default -> text(value);
        };
    }

    static String text(@Nullable Object value) {
        String text = as(String.class, "text in double quotes", value);
        require(
                text.codePoints().noneMatch(point -> Character.getType(point) == Character.SURROGATE),
                "text without half a surrogate pair");
        return text;
    }

    /** A number may be in quotes, as keys always are and as other programs write 64 bits. */
    private static String digits(@Nullable Object value, String wanted) {
        require(
                (value instanceof Number || value instanceof String)
                        && NUMBER.matcher(String.valueOf(value)).matches(),
                wanted);
        return String.valueOf(value);
    }

    private static BigInteger integer(@Nullable Object value, int bits, boolean signed) {
        BigInteger end = BigInteger.ONE.shiftLeft(signed ? bits - 1 : bits);
        BigInteger min = signed ? end.negate() : BigInteger.ZERO;
        String wanted = "an integer from " + min + " to " + end.subtract(BigInteger.ONE);
        BigDecimal number = new BigDecimal(digits(value, wanted)).stripTrailingZeros();
        require(number.scale() <= 0 && number.precision() - number.scale() <= MAX_DIGITS, wanted);
        BigInteger whole = number.toBigInteger();
        require(whole.compareTo(min) >= 0 && whole.compareTo(end) < 0, wanted);
        return whole;
    }

    private static Number real(@Nullable Object value, Function<String, Number> parse) {
        if (value instanceof String name && name.matches("NaN|-?Infinity")) {
            return parse.apply(name);
        }
        Number number = parse.apply(digits(value, "a number, \"NaN\", \"Infinity\" or \"-Infinity\""));
        require(Double.isFinite(number.doubleValue()), "no number that large");
        return number;
    }

    private static ByteString bytes(String base64) {
        try {
            return ByteString.copyFrom(
                    Base64.getDecoder().decode(base64.replace('-', '+').replace('_', '/')));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("it takes Base64", e);
        }
    }

    private static EnumValueDescriptor constant(EnumDescriptor type, @Nullable Object value) {
        EnumValueDescriptor constant = null;
        if (value == null && type.getFullName().equals("google.protobuf.NullValue")) {
            constant = type.findValueByNumber(0);
        } else if (value != null && NUMBER.matcher(value.toString()).matches()) {
            int number = integer(value, Integer.SIZE, true).intValue();
            constant =
                    type.isClosed() ? type.findValueByNumber(number) : type.findValueByNumberCreatingIfUnknown(number);
        } else if (value instanceof String name) {
            constant = type.findValueByName(name);
        }
        return as(
                EnumValueDescriptor.class,
                "one of "
                        + type.getValues().stream()
                                .limit(50)
                                .map(EnumValueDescriptor::getName)
                                .toList(),
                constant);
    }

    private static <T> T as(Class<T> kind, String wanted, @Nullable Object value) {
        require(kind.isInstance(value), wanted);
        return kind.cast(Objects.requireNonNull(value));
    }

    static void require(boolean condition, String wanted) {
        if (!condition) {
            throw new IllegalArgumentException("it takes " + wanted);
        }
    }
}
