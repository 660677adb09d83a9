package ecal.shm;

import ecal.api.core.Layer;
import ecal.shm.posix.Futex;
import ecal.shm.posix.Platform;
import ecal.shm.posix.Pthread;
import ecal.shm.posix.Words;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Runs the accesses and calls that every message needs on private memory, so that the JIT gives them its best early. */
final class Rehearsal {
    private static final int ROUNDS = 50;

    private final Arena arena = Arena.ofAuto();
    private final MemorySegment memory = arena.allocate(512, Long.BYTES);
    private final MemorySegment[] payloads = {arena.allocate(23), arena.allocate(256)};
    private final MemorySegment mutex = arena.allocate(Platform.MUTEX_SIZE, Long.BYTES);
    private final MemorySegment condition = arena.allocate(Platform.CONDITION_SIZE, Long.BYTES);

    void run(Layer layer) {

        for (int i = 0; i < ROUNDS; i++) {
            Words.set(memory, 0, Words.get(memory, 0));
            Words.setRelease(memory, 0, Words.getVolatile(memory, 0));
            Words.setVolatile(memory, 0, Words.getAndAdd(memory, 0, 1));
            Words.getAndAnd(memory, 0, Words.getAndOr(memory, 0, 1));
            Words.copy(payloads[i % 2], memory, 0);
            Futex.wakeOne(memory.address());
        }
        if (layer == Layer.SHM) {

            // Zeros are a valid mutex and condition.
            for (int i = 0; i < ROUNDS && Pthread.lock(mutex, 0) == 0; i++) {
                Pthread.unlock(mutex);
                Pthread.signal(condition);
            }
        }
    }
}
