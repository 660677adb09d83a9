package ecal.api.struct;

import ecal.api.internal.runtime.Printable;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A struct as one line of text, in the style of a record's. What is long is cut short. */
final class StructText {
    private static final int MOST_ELEMENTS = 8;
    private static final int MOST_TEXT_BYTES = 200;
    private static final int MOST_CHARACTERS = 4000;

    private final StringBuilder out = new StringBuilder();
    private final Storage storage;

    private StructText(Storage storage) {
        this.storage = storage;
    }

    /** Never throws, as loggers and debuggers ask at any time. */
    static String of(Shape shape, Storage storage, Supplier<MemorySegment> memory, long base) {
        try {
            StructText text = new StructText(storage);
            text.struct(shape, memory.get(), base);
            return text.out.toString();
        } catch (RuntimeException _) {
            return shape.name() + "[not readable]";
        }
    }

    private void struct(Shape shape, MemorySegment memory, long base) {
        out.append(shape.name());
        list(shape.fieldCount(), shape.fieldCount(), i -> field(shape.field(i), memory, base));
    }

    private void field(Shape.Field field, MemorySegment holder, long base) {
        out.append(field.name()).append('=');
        MemorySegment memory = storage.memoryOf(field, holder, base);
        long start = storage.startOf(field, holder, base);
        if (field.type() == Primitive.UTF8) {
            text(memory, start, field.count(holder, base));
        } else {
            elements(field.type(), field.lengths(holder, base), memory, start);
        }
    }

    private void text(MemorySegment memory, long offset, int length) {
        String start = StructFields.readText(memory, offset, Math.min(length, MOST_TEXT_BYTES));
        boolean goesOn = length > MOST_TEXT_BYTES
                && IntStream.rangeClosed(0, MOST_TEXT_BYTES)
                        .allMatch(i -> memory.get(StructFields.BYTE, offset + i) != 0);
        out.append('"')
                .append(Printable.of(start.replace("\\", "\\\\").replace("\"", "\\\"")))
                .append(goesOn ? "\"..." : "\"");
    }

    private void elements(FieldType type, List<Integer> lengths, MemorySegment memory, long offset) {
        if (!lengths.isEmpty()) {
            List<Integer> inner = lengths.subList(1, lengths.size());
            list(lengths.getFirst(), MOST_ELEMENTS, i -> elements(type, inner, memory, offset + i * type.size(inner)));
        } else if (type instanceof Shape nested) {
            struct(nested, memory, offset);
        } else {
            out.append(DynamicDecoder.scalar(type, memory, offset));
        }
    }

    private void list(int count, int most, IntConsumer item) {
        out.append('[');
        for (int i = 0; i < count; i++) {
            out.append(i == 0 ? "" : ", ");
            if (i == most || out.length() > MOST_CHARACTERS) {
                out.append("... ").append(count - i).append(" more");
                break;
            }
            item.accept(i);
        }
        out.append(']');
    }
}
