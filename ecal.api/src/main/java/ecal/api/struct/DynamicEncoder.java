package ecal.api.struct;

import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.AbstractList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes maps, lists and scalars by an announced layout. Each error names its field. */
final class DynamicEncoder {
    private static final long MAX_BYTES = 1 << 28;

    /** Grows with the data of variable fields. */
    private MemorySegment memory;

    private long end;

    private DynamicEncoder(long size) {
        memory = MemorySegment.ofArray(new byte[(int) size]);
        end = size;
    }

    static byte[] encode(Shape shape, Map<?, ?> values) {
        if (shape.size() > MAX_BYTES) {
            throw new TypeMismatchException("its struct has " + shape.size() + " bytes, but at most " + MAX_BYTES
                    + " are encoded dynamically; use its generated writer");
        }
        DynamicEncoder encoder = new DynamicEncoder(shape.hasData() ? StructData.padded(shape.size()) : shape.size());
        encoder.struct(shape.name(), shape, 0, values);
        return encoder.memory.asSlice(0, encoder.end).toArray(StructFields.BYTE);
    }

    private void struct(String path, Shape shape, long base, Map<?, ?> values) {
        Map<String, @Nullable Object> given = new HashMap<>();
        values.forEach((name, value) -> given.put(String.valueOf(name), value));
        for (Shape.Field field : shape.fields()) {
            if (given.containsKey(field.name())) {
                field(path + "." + field.name(), field, base + field.offset(), given.remove(field.name()));
            }
        }
        if (!given.isEmpty()) {
            throw new IllegalArgumentException(path + " has no field '" + Collections.min(given.keySet()) + "', only "
                    + shape.fields().stream()
                            .map(Shape.Field::name)
                            .sorted()
                            .limit(50)
                            .toList());
        }
    }

    private void field(String path, Shape.Field field, long offset, @Nullable Object value) {
        if (field.type() == Primitive.UTF8) {
            text(path, field, offset, as(String.class, "text", path, value));
        } else if (field.isVariable()) {
            int count = list(path, value).size();
            long start = append(
                    path,
                    offset,
                    count,
                    StructData.arraySize(
                            path, count, field.length(), field.type().size()));
            elements(path, field.type(), List.of(count), start, value);
        } else {
            elements(path, field.type(), field.dimensions(), offset, value);
        }
    }

    private void text(String path, Shape.Field field, long offset, String text) {
        if (field.isVariable()) {
            long size = StructData.textSize(path, text, field.length());
            long start = append(path, offset, (int) Utf8.length(path, text), size);
            Utf8.write(text, memory, start);
        } else {
            StructFields.writeText(path, memory, offset, field.length(), text);
        }
    }

    /** Makes room for the data of a variable field, and returns where. */
    private long append(String path, long slot, int count, long size) {
        long start = end;
        end += size;
        if (end > MAX_BYTES) {
            throw new IllegalArgumentException("With " + path + " the struct has " + end + " bytes, but at most "
                    + MAX_BYTES + " are encoded dynamically; use its generated writer");
        }
        if (end > memory.byteSize()) {
            memory = MemorySegment.ofArray(new byte[(int) Math.clamp(2 * memory.byteSize(), end, MAX_BYTES)])
                    .copyFrom(memory);
        }
        StructData.setSlot(memory, slot, count == 0 ? 0 : start, count);
        return start;
    }

    private void elements(String path, FieldType type, List<Integer> lengths, long offset, @Nullable Object value) {
        if (lengths.isEmpty()) {
            element(path, type, offset, value);
            return;
        }
        if (value instanceof byte[] raw
                && lengths.size() == 1
                && raw.length <= lengths.getFirst()
                && (type == Primitive.I8 || type == Primitive.U8)) {
            MemorySegment.copy(raw, 0, memory, StructFields.BYTE, offset, raw.length);
            return;
        }
        List<?> list = list(path, value);
        if (list.size() > lengths.getFirst()) {
            throw new IllegalArgumentException(
                    path + " has " + lengths.getFirst() + " elements, but the list has " + list.size());
        }
        List<Integer> inner = lengths.subList(1, lengths.size());
        for (int i = 0; i < list.size(); i++) {
            elements(path + "[" + i + "]", type, inner, offset + i * type.size(inner), list.get(i));
        }
    }

    private void element(String path, FieldType type, long offset, @Nullable Object value) {
        switch (type) {
            case Shape nested -> struct(path, nested, offset, as(Map.class, "named fields", path, value));
            case FieldType.Enumeration enumeration ->
                enumeration.storage().write(memory, offset, constant(path, enumeration, value));
            case Primitive primitive -> primitive(path, primitive, offset, value);
        }
    }

    /** The decoder gives a number without a name as its digits. */
    private static long constant(String path, FieldType.Enumeration type, @Nullable Object value) {
        for (Map.Entry<Long, String> constant : type.constants().entrySet()) {
            if (constant.getValue().equals(value)) {
                return constant.getKey();
            }
        }
        if (String.valueOf(value).matches("-?\\d{1,20}")) {
            return integer(path, type.storage(), new BigDecimal(String.valueOf(value)));
        }
        throw wrong(
                path, "one of " + type.constants().values().stream().limit(50).toList() + ", or a number", value);
    }

    private static List<?> list(String path, @Nullable Object value) {
        if (value == null || !value.getClass().isArray()) {
            return as(List.class, "a list", path, value);
        }
        return new AbstractList<Object>() {
            @Override
            public Object get(int index) {
                return Array.get(value, index);
            }

            @Override
            public int size() {
                return Array.getLength(value);
            }
        };
    }

    private void primitive(String path, Primitive type, long offset, @Nullable Object value) {
        switch (type) {
            case BOOL -> type.write(memory, offset, as(Boolean.class, "true or false", path, value) ? 1 : 0);
            case F32 -> memory.set(StructFields.FLOAT, offset, (float) real(path, type, value));
            case F64 -> memory.set(StructFields.DOUBLE, offset, real(path, type, value));
            case INSTANT, DURATION -> type.write(memory, offset, nanos(path, type == Primitive.INSTANT, value));
            default -> type.write(memory, offset, integer(path, type, value));
        }
    }

    private static long nanos(String path, boolean isInstant, @Nullable Object value) {
        if (value instanceof Number) {
            return integer(path, Primitive.I64, value);
        }
        try {
            return isInstant
                    ? StructFields.toNanos(path, Instant.parse(String.valueOf(value)))
                    : StructFields.toNanos(path, Duration.parse(String.valueOf(value)));
        } catch (DateTimeParseException _) {
            throw wrong(
                    path, "nanoseconds, or a text such as " + (isInstant ? "2026-01-31T12:00:00Z" : "PT1.5S"), value);
        }
    }

    /** JSON has no numbers for NaN and the infinities, so their names will do. */
    private static double real(String path, Primitive type, @Nullable Object value) {
        if (Set.of("NaN", "Infinity", "-Infinity").contains(String.valueOf(value))) {
            return Double.parseDouble(String.valueOf(value));
        }
        Number number = as(Number.class, "a number", path, value);
        double rounded = type == Primitive.F32 ? number.floatValue() : number.doubleValue();
        if (Double.isInfinite(rounded)) {
            throw wrong(path, "a number that fits " + type.spelling(), value);
        }
        return rounded;
    }

    private static long integer(String path, Primitive type, @Nullable Object value) {
        boolean signed = type.isSignedInteger();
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
        return number.longValue();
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
