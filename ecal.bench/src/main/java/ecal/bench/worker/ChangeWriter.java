package ecal.bench.worker;

import ecal.api.codec.TrackingWriter;
import java.lang.foreign.MemorySegment;

/** Writes only the stamped words into a buffer that holds any earlier message. */
final class ChangeWriter implements TrackingWriter {
    private final Message message;
    private long revision;

    ChangeWriter(Message message) {
        this.message = message;
    }

    ChangeWriter stamp(long sequence, long time, long last) {
        message.stamp(sequence, time, last);
        revision++;
        return this;
    }

    @Override
    public long size() {
        return message.bytes().byteSize();
    }

    @Override
    public long revision() {
        return revision;
    }

    @Override
    public boolean writeFull(MemorySegment buffer) {
        buffer.copyFrom(message.bytes());
        return true;
    }

    @Override
    public boolean writeModified(MemorySegment buffer) {
        MemorySegment own = message.bytes();
        long sequence = own.get(Message.WORD, 0);
        message.stampAllButSequence(
                buffer, sequence, own.get(Message.WORD, Message.TIME), own.get(Message.WORD, Message.LAST));
        buffer.set(Message.WORD, 0, sequence);
        return true;
    }

    @Override
    public boolean writeChangesSince(long older, MemorySegment buffer) {
        return writeModified(buffer);
    }
}
