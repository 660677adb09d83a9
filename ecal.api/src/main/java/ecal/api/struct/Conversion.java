package ecal.api.struct;

import ecal.api.core.EcalException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Rewrites the messages of one publisher in the subscriber's version of their struct. Not thread-safe. */
final class Conversion {
    final Match match;
    private final long limit;
    private MemorySegment converted = MemorySegment.NULL;

    Conversion(Match match, long limit) {
        this.match = match;
        this.limit = limit;
    }

    /** The checked payload in the own layout, valid until the next call. Spare bytes may follow. */
    MemorySegment of(MemorySegment payload) {
        if (match.identical) {
            return payload;
        }
        long size = Packer.size(match, Storage.MESSAGE, payload, 0);
        if (size > limit) {
            throw new EcalException("in this subscriber's version of " + match.own.name() + " it has " + size
                    + " bytes, but java.limits.message_bytes is " + limit);
        }
        if (size > converted.byteSize()) {
            converted = Arena.ofAuto().allocate(Math.clamp(2 * converted.byteSize(), size, limit), Long.BYTES);
        }
        Packer.pack(match, Storage.MESSAGE, payload, 0, converted);
        return converted;
    }
}
