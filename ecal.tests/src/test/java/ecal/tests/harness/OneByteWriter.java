package ecal.tests.harness;

import ecal.api.codec.PayloadWriter;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.function.BooleanSupplier;

/** A writer whose partial write covers only the last change, so that a call on the wrong buffer shows. */
public final class OneByteWriter implements PayloadWriter {
    private final byte[] content;
    private int changed;
    private int fullWrites;
    private BooleanSupplier failure;

    public OneByteWriter(int size) {
        content = Pattern.of(size, 42);
    }

    public void change(int index, int value) {
        changed = index;
        content[index] = (byte) value;
    }

    /** Makes the next write spoil the buffer and then end as the supplier does. */
    public void failNext(BooleanSupplier outcome) {
        failure = outcome;
    }

    public byte[] expected() {
        return content.clone();
    }

    public int fullWrites() {
        return fullWrites;
    }

    @Override
    public long size() {
        return content.length;
    }

    @Override
    public boolean writeFull(MemorySegment buffer) {
        fullWrites++;
        buffer.copyFrom(MemorySegment.ofArray(content));
        return finish(buffer);
    }

    @Override
    public boolean writeModified(MemorySegment buffer) {
        buffer.set(ValueLayout.JAVA_BYTE, changed, content[changed]);
        return finish(buffer);
    }

    private boolean finish(MemorySegment buffer) {
        BooleanSupplier outcome = failure;
        failure = null;
        if (outcome == null) {
            return true;
        }
        buffer.fill((byte) 0x66);
        return outcome.getAsBoolean();
    }
}
