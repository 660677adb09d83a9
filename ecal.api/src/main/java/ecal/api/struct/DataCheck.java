package ecal.api.struct;

import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;

/** Checks the offsets and counts of an untrusted message, in a time that its size bounds. */
final class DataCheck {
    private DataCheck() {}

    static void check(Shape root, MemorySegment payload) {
        if (payload.byteSize() < root.size()) {
            throw new EcalException("it has " + payload.byteSize() + " bytes, but the struct " + root.name()
                    + " has at least " + root.size());
        }
        long _ = struct(root, payload, 0, root.size(), payload.byteSize() - root.size());
    }

    /** Returns how many bytes are still unclaimed. Fields that share their data could otherwise multiply the work. */
    private static long struct(Shape shape, MemorySegment payload, long base, long fixedSize, long unclaimed) {
        long left = unclaimed;
        for (int index = 0; index < shape.fieldCount(); index++) {
            Shape.Field field = shape.field(index);
            int count = field.count(payload, base);
            long start = base + field.offset();
            if (field.isVariable() && count != 0) {
                start = StructData.start(payload, start);
                checkData(shape, field, payload, fixedSize, start, Integer.toUnsignedLong(count));
                left -= field.dataSize(count);
                if (left < 0) {
                    throw wrong(shape, field, "overlaps the data of another field");
                }
            }
            if (field.type() instanceof Shape nested && nested.hasData()) {
                for (int i = 0; i < count; i++) {
                    left = struct(nested, payload, start + i * nested.size(), fixedSize, left);
                }
            }
        }
        return left;
    }

    private static void checkData(
            Shape shape, Shape.Field field, MemorySegment payload, long fixedSize, long start, long count) {
        if (count > field.length()) {
            throw wrong(shape, field, "claims " + count + " elements, but holds at most " + field.length());
        }
        long end = start + field.dataSize(count);
        if (start < fixedSize || end > payload.byteSize()) {
            throw wrong(
                    shape,
                    field,
                    "claims the bytes " + start + " to " + end + ", but the data lies from " + fixedSize + " to "
                            + payload.byteSize());
        }
        if (start != StructData.padded(start)) {
            throw wrong(shape, field, "starts at " + start + ", which is no multiple of 8");
        }
        if (field.type() == Primitive.UTF8 && payload.get(StructFields.BYTE, end - 1) != 0) {
            throw wrong(shape, field, "lacks its terminating zero");
        }
    }

    private static EcalException wrong(Shape shape, Shape.Field field, String problem) {
        return new EcalException("its field " + shape.name() + "." + field.name() + " " + problem);
    }
}
