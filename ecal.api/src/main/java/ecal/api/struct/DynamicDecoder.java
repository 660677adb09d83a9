package ecal.api.struct;

import ecal.api.codec.Decoder;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.util.AbstractList;
import java.util.Collections;
import java.util.LinkedHashMap;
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
        if (shape.fieldsAtAnyDepth() > MAX_FIELDS) {
            throw new TypeMismatchException(
                    "its struct has " + shape.fieldsAtAnyDepth() + " fields with the nested ones, but at most "
                            + MAX_FIELDS + " are decoded dynamically; use its generated view");
        }
        return payload -> struct(shape, shape.checkSize(payload), 0);
    }

    private static Map<String, Object> struct(Shape shape, MemorySegment memory, long base) {
        Map<String, Object> values = new LinkedHashMap<>();
        for (Shape.Field field : shape.fields()) {
            values.put(field.name(), field(field, memory, base + field.offset()));
        }
        return Collections.unmodifiableMap(values);
    }

    private static Object field(Shape.Field field, MemorySegment memory, long offset) {
        if (field.type() == Primitive.UTF8) {
            return StructFields.readText(memory, offset, field.length());
        }
        if (field.length() == 0) {
            return element(field.type(), memory, offset);
        }
        return new AbstractList<Object>() {
            @Override
            public Object get(int index) {
                return element(
                        field.type(),
                        memory,
                        offset
                                + Objects.checkIndex(index, size())
                                        * field.type().size());
            }

            @Override
            public int size() {
                return field.length();
            }
        };
    }

    static Object element(FieldType type, MemorySegment memory, long offset) {
        return switch (type) {
            case Shape nested -> struct(nested, memory, offset);
            case FieldType.Enumeration enumeration -> enumeration.nameOf(memory.get(StructFields.INT, offset));
            case Primitive primitive -> primitive(primitive, memory, offset);
        };
    }

    private static Object primitive(Primitive type, MemorySegment memory, long offset) {
        return switch (type) {
            case BOOL -> memory.get(StructFields.BYTE, offset) != 0;
            case I8 -> (long) memory.get(StructFields.BYTE, offset);
            case U8, UTF8 -> Byte.toUnsignedLong(memory.get(StructFields.BYTE, offset));
            case I16 -> (long) memory.get(StructFields.SHORT, offset);
            case U16 -> (long) memory.get(StructFields.CHAR, offset);
            case I32 -> (long) memory.get(StructFields.INT, offset);
            case U32 -> Integer.toUnsignedLong(memory.get(StructFields.INT, offset));
            case I64 -> memory.get(StructFields.LONG, offset);
            case U64 -> new BigInteger(Long.toUnsignedString(memory.get(StructFields.LONG, offset)));
            case F32 -> memory.get(StructFields.FLOAT, offset);
            case F64 -> memory.get(StructFields.DOUBLE, offset);
        };
    }
}
