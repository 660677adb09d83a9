package ecal.api.struct;

import java.lang.foreign.MemorySegment;

/** A buffer that is the message itself. Fields get their room in the order in which they get their lengths. */
final class BorrowedMemory implements WriterMemory {
    private long end;
    /** The program has segments of what lies before this, so room there goes to no other field. */
    private long exposedEnd;

    /** Starts an empty struct in a buffer. */
    void begin(Shape shape, MemorySegment buffer) {
        shape.prepare(buffer, 0);
        exposedEnd = 0;
        if (shape.hasData()) {
            end = StructData.padded(shape.size());
            StructData.zero(buffer, shape.size(), end - shape.size());
        }
    }

    @Override
    public void resize(String label, Shape.Field field, MemorySegment buffer, long slot, int count) {
        int before = StructData.count(buffer, slot);
        long start = before == 0 ? Math.max(end, exposedEnd) : StructData.start(buffer, slot);
        long oldEnd = start + StructData.padded(field.dataSize(before));
        long newEnd = start + StructData.padded(field.dataSize(count));
        boolean last = oldEnd >= end;
        if (newEnd > oldEnd && !last) {
            throw new IllegalStateException(label + " cannot grow, as another field's data follows it in the buffer;"
                    + " in a wrapped buffer, set each length once");
        }
        if (newEnd > Math.min(buffer.byteSize(), StructData.MAX_MESSAGE)) {
            throw new IllegalArgumentException("With " + label + " the message has " + newEnd
                    + " bytes, but the buffer has " + buffer.byteSize() + "; take its size from sizeFor");
        }
        if (last) {
            end = newEnd;
        }
        long size = field.type().size();
        if (count > before && count * size <= Shape.CLEARED_BYTES) {
            StructData.zero(buffer, start + before * size, (count - before) * size);
        } else if (field.type() instanceof Shape nested) {
            nested.prepareEach(buffer, start + before * size, count - before);
        }
        StructData.zero(buffer, start + count * size, Math.max(oldEnd, newEnd) - start - count * size);
        StructData.setSlot(buffer, slot, count == 0 ? 0 : start, count);
    }

    @Override
    public long addressOf(MemorySegment holder, long slot) {
        return 0;
    }

    void expose(long until) {
        exposedEnd = Math.max(exposedEnd, StructData.padded(until));
    }

    boolean hasRoom(MemorySegment buffer, long dataSize) {
        return dataSize <= Math.min(buffer.byteSize(), StructData.MAX_MESSAGE) - Math.max(end, exposedEnd);
    }

    /** Returns what makes the message again what it is now. */
    Runnable save(MemorySegment buffer) {
        byte[] saved = buffer.asSlice(0, end).toArray(StructFields.BYTE);
        return () -> {
            end = saved.length;
            buffer.copyFrom(MemorySegment.ofArray(saved));
        };
    }
}
