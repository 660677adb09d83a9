package ecal.api.struct;

import java.lang.foreign.MemorySegment;

/**
 * Copies a struct and its data into a message without gaps. It reads the layout that a {@link Match} calls sent, and
 * writes the own one.
 */
final class Packer {
    private Packer() {}

    static long size(Match match, Storage storage, MemorySegment from, long base) {
        return match.own.hasData()
                ? StructData.messageSize(match.own.size(), dataSize(match, storage, from, base))
                : match.own.size();
    }

    /** Whether a variable field at any depth is not empty. */
    static boolean holdsData(Match match, Storage storage, MemorySegment from, long base) {
        return dataSize(match, storage, from, base) > 0;
    }

    static void pack(Match match, Storage storage, MemorySegment from, long base, MemorySegment to) {
        copyStructs(match, from, base, to, 0, 1);
        if (match.own.hasData()) {
            long end = StructData.padded(match.own.size());
            StructData.zero(to, match.own.size(), end - match.own.size());
            long _ = packData(match, storage, from, base, to, 0, end);
        }
    }

    private static long dataSize(Match match, Storage storage, MemorySegment from, long base) {
        long size = 0;
        for (int index = 0; index < match.common(); index++) {
            Shape.Field own = match.own.field(index);
            Shape.Field sent = match.sent.field(index);
            int count = sent.count(from, base);
            if (own.isVariable()) {
                size += StructData.padded(own.dataSize(count));
            }
            if (own.elementsHaveData()) {
                MemorySegment memory = storage.memoryOf(sent, from, base);
                long start = storage.startOf(sent, from, base);
                for (int i = 0; i < count; i++) {
                    size += dataSize(
                            match.nested(index),
                            storage,
                            memory,
                            start + i * sent.type().size());
                }
            }
        }
        return size;
    }

    /** Appends the data of a struct that was copied to {@code at}, and returns the message's new end. */
    private static long packData(
            Match match, Storage storage, MemorySegment from, long base, MemorySegment to, long at, long oldEnd) {
        long end = oldEnd;
        for (int index = 0; index < match.common(); index++) {
            Shape.Field own = match.own.field(index);
            Shape.Field sent = match.sent.field(index);
            int count = sent.count(from, base);
            MemorySegment memory = storage.memoryOf(sent, from, base);
            long start = storage.startOf(sent, from, base);
            long target = own.isVariable() ? end : at + own.offset();
            if (own.isVariable()) {
                StructData.setSlot(to, at + own.offset(), count == 0 ? 0 : target, count);
                storage.packedAt(from, base + sent.offset(), target);
                copyElements(match, index, memory, start, to, target, count);
                end += StructData.padded(own.dataSize(count));
                long used = target + count * own.type().size();
                StructData.zero(to, used, end - used);
            }
            for (int i = 0; i < count && own.elementsHaveData(); i++) {
                end = packData(
                        match.nested(index),
                        storage,
                        memory,
                        start + i * sent.type().size(),
                        to,
                        target + i * own.type().size(),
                        end);
            }
        }
        return end;
    }

    private static void copyElements(
            Match match, int field, MemorySegment from, long start, MemorySegment to, long at, int count) {
        FieldType type = match.own.field(field).type();
        if (type instanceof Shape) {
            copyStructs(match.nested(field), from, start, to, at, count);
        } else {
            MemorySegment.copy(from, start, to, at, count * type.size());
        }
    }

    private static void copyStructs(Match match, MemorySegment from, long start, MemorySegment to, long at, int count) {
        if (match.identical) {
            MemorySegment.copy(from, start, to, at, count * match.own.size());
            return;
        }
        StructData.zero(to, at, count * match.own.size());
        for (int i = 0; i < count; i++) {
            long base = start + i * match.sent.size();
            for (int index = 0; index < match.common(); index++) {
                Shape.Field sent = match.sent.field(index);
                if (!sent.isVariable()) {
                    long target =
                            at + i * match.own.size() + match.own.field(index).offset();
                    copyElements(match, index, from, base + sent.offset(), to, target, sent.count(from, base));
                }
            }
        }
    }
}
