package ecal.api.struct;

import ecal.api.internal.runtime.Printable;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** A struct as one line of text, in the style of a record's. What is long is cut short. */
final class StructText {
    private static final int MOST_ELEMENTS = 8;
    private static final int MOST_TEXT_BYTES = 200;
    private static final int MOST_CHARACTERS = 4000;

    private final StringBuilder out = new StringBuilder();
    private final MemorySegment memory;

    private StructText(MemorySegment memory) {
        this.memory = memory;
    }

    /** Never throws, as loggers and debuggers ask at any time. */
    static String of(Shape shape, MemorySegment memory, long base) {
        try {
            StructText text = new StructText(memory);
            text.struct(shape, base);
            return text.out.toString();
        } catch (IllegalStateException | IndexOutOfBoundsException | WrongThreadException _) {
            return shape.name() + "[not readable]";
        }
    }

    private void struct(Shape shape, long base) {
        out.append(shape.name());
        List<Shape.Field> fields = shape.fields();
        list(
                fields.size(),
                fields.size(),
                i -> field(fields.get(i), base + fields.get(i).offset()));
    }

    private void field(Shape.Field field, long offset) {
        out.append(field.name()).append('=');
        if (field.type() == Primitive.UTF8) {
            text(offset, field.length());
        } else if (field.length() == 0) {
            element(field.type(), offset);
        } else {
            list(
                    field.length(),
                    MOST_ELEMENTS,
                    i -> element(field.type(), offset + i * field.type().size()));
        }
    }

    private void text(long offset, int length) {
        String start = StructFields.readText(memory, offset, Math.min(length, MOST_TEXT_BYTES));
        boolean goesOn = length > MOST_TEXT_BYTES
                && IntStream.rangeClosed(0, MOST_TEXT_BYTES)
                        .allMatch(i -> memory.get(StructFields.BYTE, offset + i) != 0);
        out.append('"')
                .append(Printable.of(start.replace("\\", "\\\\").replace("\"", "\\\"")))
                .append(goesOn ? "\"..." : "\"");
    }

    private void element(FieldType type, long offset) {
        if (type instanceof Shape nested) {
            struct(nested, offset);
        } else {
            out.append(DynamicDecoder.element(type, memory, offset));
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
