package ecal.api.struct;

import ecal.api.codec.Decoder;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import ecal.api.internal.runtime.Lender;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.AbstractList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Decodes a struct by the layout that its publisher announces. */
final class DynamicDecoder implements Decoder<Map<String, Object>> {
    private static final DataType ANY_STRUCT = DataType.of("*", Structs.ENCODING);
    /** Nesting lets a short descriptor ask for several maps per byte of payload. */
    private static final int MAX_FIELDS = 100_000;

    @Override
    public DataType type() {
        return ANY_STRUCT;
    }

    @Override
    public Function<MemorySegment, Map<String, Object>> readerFor(DataType announced) {
        Shape shape = DescriptorParser.parse(announced);
        if (shape.fieldsAtAnyDepth > MAX_FIELDS) {
            throw new TypeMismatchException(
                    "its struct has " + shape.fieldsAtAnyDepth + " fields with the nested ones, but at most "
                            + MAX_FIELDS + " are decoded dynamically; use its generated view");
        }
        return new Reader(shape);
    }

    /** Reads one message. */
    private record Reading(MemorySegment memory, Runnable checkValid) {}

    private static Map<String, Object> struct(Shape shape, Reading from, long base) {
        Map<String, Object> values = new LinkedHashMap<>();
        for (Shape.Field field : shape.fields()) {
            values.put(field.name(), field(field, from, base));
        }
        return Collections.unmodifiableMap(values);
    }

    private static Object field(Shape.Field field, Reading from, long base) {
        MemorySegment memory = from.memory();
        long start = Storage.MESSAGE.startOf(field, memory, base);
        return field.type() == Primitive.UTF8
                ? StructFields.readText(memory, start, field.count(memory, base))
                : elements(field.type(), field.lengths(memory, base), from, start);
    }

    private static Object elements(FieldType type, List<Integer> lengths, Reading from, long offset) {
        if (lengths.isEmpty()) {
            return type instanceof Shape nested ? struct(nested, from, offset) : scalar(type, from.memory(), offset);
        }
        List<Integer> inner = lengths.subList(1, lengths.size());
        long stride = type.size(inner);
        return new AbstractList<Object>() {
            @Override
            public Object get(int index) {
                from.checkValid().run();
                return elements(type, inner, from, offset + Objects.checkIndex(index, size()) * stride);
            }

            @Override
            public int size() {
                return lengths.getFirst();
            }
        };
    }

    /** For any type but a struct. */
    static Object scalar(FieldType type, MemorySegment memory, long offset) {
        return type instanceof FieldType.Enumeration enumeration
                ? enumeration.nameOf(enumeration.storage().read(memory, offset))
                : primitive((Primitive) type, memory, offset);
    }

    private static Object primitive(Primitive type, MemorySegment memory, long offset) {
        return switch (type) {
            case BOOL -> memory.get(StructFields.BYTE, offset) != 0;
            case I8, U8, UTF8, I16, U16, I32, U32, I64 -> type.read(memory, offset);
            case U64 -> new BigInteger(Long.toUnsignedString(type.read(memory, offset)));
            case INSTANT -> Instant.EPOCH.plusNanos(type.read(memory, offset));
            case DURATION -> Duration.ofNanos(type.read(memory, offset));
            case F32 -> memory.get(StructFields.FLOAT, offset);
            case F64 -> memory.get(StructFields.DOUBLE, offset);
        };
    }

    private static final class Reader implements Lender<Map<String, Object>> {
        private final Shape shape;
        private final Lease lease = new Lease();
        private Map<String, Object> value = Map.of();

        Reader(Shape shape) {
            this.shape = shape;
        }

        /** Whoever calls this keeps the payloads apart, so earlier values stay valid. */
        @Override
        public Map<String, Object> apply(MemorySegment payload) {
            long ticket = lease.ticket;
            return struct(shape, new Reading(shape.check(payload), () -> lease.check(ticket)), 0);
        }

        @Override
        public void take(MemorySegment payload) {
            recall();
            value = apply(payload);
        }

        @Override
        public Map<String, Object> lend() {
            return value;
        }

        @Override
        public void recall() {
            lease.ticket++;
            value = Map.of();
        }
    }
}
