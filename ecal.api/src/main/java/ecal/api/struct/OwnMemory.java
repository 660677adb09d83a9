package ecal.api.struct;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * The memory of a tracking writer. Each variable field has a block of its own, which grows on demand and is kept for
 * later lengths, so that no change moves another field. In place of an offset, a slot holds the number of its block.
 * Block 0 is the fixed part.
 */
final class OwnMemory implements WriterMemory {
    /** An address in the log is a block's number and an offset in it. */
    private static final int BLOCK_SHIFT = 32;

    final MemorySegment fixed;
    final ChangeLog log;
    private final List<Block> blocks = new ArrayList<>();

    private static final class Block {
        MemorySegment memory;
        /** Where the last full write has put it. */
        long packedAt;

        Block(MemorySegment memory) {
            this.memory = memory;
        }
    }

    OwnMemory(Shape shape) {
        fixed = Arena.ofAuto().allocate(shape.size(), Long.BYTES);
        log = new ChangeLog(shape, fixed);
        blocks.add(new Block(fixed));
    }

    @Override
    public MemorySegment memoryOf(MemorySegment holder, long slot) {
        return blocks.get(number(holder, slot)).memory;
    }

    @Override
    public long startOf(MemorySegment holder, long slot) {
        return 0;
    }

    @Override
    public void packedAt(MemorySegment holder, long slot, long offset) {
        if (number(holder, slot) != 0) {
            blocks.get(number(holder, slot)).packedAt = offset;
        }
    }

    @Override
    public long addressOf(MemorySegment holder, long slot) {
        return (long) number(holder, slot) << BLOCK_SHIFT;
    }

    @Override
    public void resize(String label, Shape.Field field, MemorySegment holder, long slot, int count) {
        int before = StructData.count(holder, slot);
        if (number(holder, slot) == 0) {
            blocks.add(new Block(MemorySegment.NULL));
            StructData.setSlot(holder, slot, blocks.size() - 1, 0);
        }
        Block block = blocks.get(number(holder, slot));
        long size = field.type().size();
        if (count * size > block.memory.byteSize()) {
            long capacity = Math.clamp(2 * block.memory.byteSize(), count * size, field.length() * size);
            block.memory = Arena.ofAuto().allocate(capacity, Long.BYTES).copyFrom(block.memory);
        }
        clear(field.type(), block.memory, before * size, count - before);
        StructData.setSlot(holder, slot, number(holder, slot), count);
        log.forget();
    }

    /** Copies a logged range into a message whose lengths are the present ones. */
    void copy(long address, long size, MemorySegment message) {
        Block block = blocks.get((int) (address >>> BLOCK_SHIFT));
        long offset = (int) address;
        MemorySegment.copy(block.memory, offset, message, block.packedAt + offset, size);
    }

    /** Zeroes elements, whose variable fields keep their blocks. */
    private static void clear(FieldType type, MemorySegment memory, long start, int count) {
        if (!(type instanceof Shape shape && shape.hasData())) {
            StructData.zero(memory, start, count * type.size());
            return;
        }
        for (int i = 0; i < count; i++) {
            long base = start + i * shape.size();
            for (int index = 0; index < shape.fieldCount(); index++) {
                Shape.Field field = shape.field(index);
                long at = base + field.offset();
                if (field.isVariable()) {
                    StructData.setSlot(memory, at, number(memory, at), 0);
                } else {
                    clear(field.type(), memory, at, field.count(memory, base));
                }
            }
        }
    }

    private static int number(MemorySegment holder, long slot) {
        return holder.get(StructFields.INT, slot);
    }
}
