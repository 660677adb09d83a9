package ecal.api.struct;

import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes maps, lists and scalars by an announced layout. Each error names its field. */
final class DynamicEncoder {
    private static final long MAX_BYTES = 1 << 28;

    private final MemorySegment memory;

    private DynamicEncoder(byte[] payload) {
        memory = MemorySegment.ofArray(payload);
    }

    static byte[] encode(Shape shape, Map<?, ?> values) {
        if (shape.size() > MAX_BYTES) {
            throw new TypeMismatchException("its struct has " + shape.size() + " bytes, but at most " + MAX_BYTES
                    + " are encoded dynamically; use its generated writer");
        }
        byte[] payload = new byte[(int) shape.size()];
        new DynamicEncoder(payload).struct(shape.name(), shape, 0, values);
        return payload;
    }

    private void struct(String path, Shape shape, long base, Map<?, ?> values) {
        Map<String, Shape.Field> fields = new TreeMap<>();
        for (Shape.Field field : shape.fields()) {
            fields.put(field.name(), field);
        }
        values.forEach((name, value) -> {
            Shape.Field field = fields.get(String.valueOf(name));
            if (field == null) {
                throw new IllegalArgumentException(path + " has no field '" + name + "', only "
                        + fields.keySet().stream().limit(50).toList());
            }
            field(path + "." + name, field, base + field.offset(), value);
        });
    }

    private void field(String path, Shape.Field field, long offset, @Nullable Object value) {
        if (field.type() == Primitive.UTF8) {
            StructFields.writeText(path, memory, offset, field.length(), as(String.class, "text", path, value));
        } else if (field.length() == 0) {
            element(path, field.type(), offset, value);
        } else {
            List<?> list = as(List.class, "a list", path, value);
            if (list.size() > field.length()) {
                throw new IllegalArgumentException(
                        path + " has " + field.length() + " elements, but the list has " + list.size());
            }
            for (int i = 0; i < list.size(); i++) {
                element(
                        path + "[" + i + "]",
                        field.type(),
                        offset + i * field.type().size(),
                        list.get(i));
            }
        }
    }

    private void element(String path, FieldType type, long offset, @Nullable Object value) {
        switch (type) {
            case Shape nested -> struct(path, nested, offset, as(Map.class, "named fields", path, value));
            case FieldType.Enumeration enumeration -> {
                int index = enumeration.constants().indexOf(as(String.class, "a constant's name", path, value));
                if (index < 0) {
                    throw wrong(
                            path,
                            "one of "
                                    + enumeration.constants().stream().limit(50).toList(),
                            value);
                }
                memory.set(StructFields.INT, offset, index);
            }
            case Primitive primitive -> primitive(path, primitive, offset, value);
        }
    }

    private void primitive(String path, Primitive type, long offset, @Nullable Object value) {
        switch (type) {
            case BOOL ->
                memory.set(StructFields.BYTE, offset, (byte) (as(Boolean.class, "true or false", path, value) ? 1 : 0));
            case F32 -> memory.set(StructFields.FLOAT, offset, real(path, value).floatValue());
            case F64 ->
                memory.set(StructFields.DOUBLE, offset, real(path, value).doubleValue());
            case I8, I16, I32, I64 -> integer(path, type, true, offset, value);
            case U8, U16, U32, U64, UTF8 -> integer(path, type, false, offset, value);
        }
    }

    /** JSON has no numbers for NaN and the infinities, so their names will do. */
    private static Number real(String path, @Nullable Object value) {
        if (value instanceof String name
                && Set.of("NaN", "Infinity", "-Infinity").contains(name)) {
            return Double.valueOf(name);
        }
        return as(Number.class, "a number", path, value);
    }

    private void integer(String path, Primitive type, boolean signed, long offset, @Nullable Object value) {
        BigDecimal range = BigDecimal.TWO.pow((int) type.size() * Byte.SIZE - (signed ? 1 : 0));
        BigDecimal min = signed ? range.negate() : BigDecimal.ZERO;
        String wanted = "an integer from " + min + " to " + range.subtract(BigDecimal.ONE);
        BigDecimal number;
        try {
            number = new BigDecimal(as(Number.class, wanted, path, value).toString()).stripTrailingZeros();
        } catch (NumberFormatException _) {
            throw wrong(path, wanted, value);
        }
        if (number.scale() > 0 || number.compareTo(min) < 0 || number.compareTo(range) >= 0) {
            throw wrong(path, wanted, value);
        }
        long bits = number.longValue();
        for (int i = 0; i < type.size(); i++) {
            memory.set(StructFields.BYTE, offset + i, (byte) (bits >>> (i * Byte.SIZE)));
        }
    }

    private static <T> T as(Class<T> kind, String wanted, String path, @Nullable Object value) {
        if (value == null || !kind.isInstance(value)) {
            throw wrong(path, wanted, value);
        }
        return kind.cast(value);
    }

    private static IllegalArgumentException wrong(String path, String wanted, @Nullable Object value) {
        return new IllegalArgumentException(path + " takes " + wanted + ", but got " + value);
    }
}
