package ecal.record.capture;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import ecal.api.pubsub.Sample;
import ecal.record.io.Fields;
import ecal.record.model.Contents;
import ecal.record.model.Entry;
import ecal.record.model.Nanos;
import ecal.record.model.Track;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Consumer;

/** Messages packed into one array, so that many of them cost the garbage collector nothing. Not thread-safe. */
public final class Block {
    /** Four numbers and a size. */
    private static final int HEAD = 4 * Long.BYTES + Integer.BYTES;
    /** Fewer messages than could fit, so that the references add little. */
    private static final int BYTES_PER_TRACK = 64;

    static final int SHARED_BYTES = 128 << 10;

    private final ByteBuffer bytes;
    private final Track[] tracks;
    private int count;
    private long lastTime;
    /** When it joined the queue, by {@link System#nanoTime()}. */
    long queuedAt;
    /** Whether it counts against the room of promised messages. */
    boolean isReserved;

    private Block(byte[] array, Track[] tracks) {
        bytes = ByteBuffer.wrap(array).order(ByteOrder.LITTLE_ENDIAN);
        this.tracks = tracks;
    }

    static Block of(int capacity) {
        return new Block(new byte[capacity], new Track[capacity == SHARED_BYTES ? SHARED_BYTES / BYTES_PER_TRACK : 1]);
    }

    /** The capacity for a payload: a large one has a block of its own. */
    static int capacityFor(long size) {
        return size + HEAD <= SHARED_BYTES ? SHARED_BYTES : Math.toIntExact(size + HEAD);
    }

    public int capacity() {
        return bytes.capacity();
    }

    /** What it takes of the heap. */
    public long weight() {
        return capacity() + (long) Integer.BYTES * tracks.length + Contents.OBJECT_BYTES;
    }

    /** The receive time of its last message. */
    public long lastTime() {
        return lastTime;
    }

    int count() {
        return count;
    }

    boolean isEmpty() {
        return count == 0;
    }

    boolean fits(long size) {
        return count < tracks.length && HEAD + size <= bytes.remaining();
    }

    /** Copies a payload to where {@link #add} expects it. */
    void fill(MemorySegment payload) {
        MemorySegment.copy(payload, JAVA_BYTE, 0, bytes.array(), bytes.position() + HEAD, (int) payload.byteSize());
    }

    void add(Track track, long time, Sample<?> sample, int size) {
        bytes.putLong(time)
                .putLong(Nanos.ofMicros(sample.timeMicros()))
                .putLong(sample.clock())
                .putLong(sample.filterId())
                .putInt(size);
        bytes.position(bytes.position() + size);
        tracks[count++] = track;
        lastTime = time;
    }

    void clear() {
        bytes.clear();
        Arrays.fill(tracks, 0, count, null);
        count = 0;
    }

    /** A copy without spare room. */
    public Block trimmed() {
        Block copy = new Block(Arrays.copyOf(bytes.array(), bytes.position()), Arrays.copyOf(tracks, count));
        copy.count = count;
        copy.lastTime = lastTime;
        return copy;
    }

    public void forEach(Consumer<Entry> action) {
        Fields fields = new Fields(bytes.array());
        for (int i = 0; i < count; i++) {
            long receiveTime = fields.u64();
            long sendTime = fields.u64();
            long clock = fields.u64();
            long filterId = fields.u64();
            int size = (int) fields.u32();
            action.accept(new Entry(
                    tracks[i], receiveTime, sendTime, clock, filterId, bytes.array(), fields.position(), size));
            fields.skip(size);
        }
    }
}
