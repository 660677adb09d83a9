package ecal.shm.posix;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class ConditionLayoutTest {
    private final MemorySegment condition = Arena.ofAuto().allocate(Platform.CONDITION_SIZE, Long.BYTES);
    private final MemorySegment mutex = Arena.ofAuto().allocate(64, Long.BYTES);

    @Test
    void theOtherLayoutIsForeign() {
        ConditionLayout.initializeForeign(condition);

        assertThat(ConditionLayout.isForeign(condition)).isTrue();
    }

    @Test
    void noHistoryOfWaitsMakesOursForeign() throws InterruptedException {
        Pthread.initializeMutex(mutex, false);
        Pthread.initializeCondition(condition);
        Random random = new Random(1);
        for (int round = 0; round < 20; round++) {
            for (int timedOut = random.nextInt(12); timedOut > 0; timedOut--) {
                await(0);
                assertThat(ConditionLayout.isForeign(condition)).isFalse();
            }
            AtomicBoolean woken = new AtomicBoolean();
            Thread waiter = Thread.ofPlatform().start(() -> woken.set(await(System.nanoTime() + 20_000_000_000L) == 0));
            while (!waiter.join(Duration.ofMillis(1))) {
                Pthread.signal(condition);
            }
            assertThat(woken).isTrue();
            assertThat(ConditionLayout.isForeign(condition)).isFalse();
        }
    }

    private int await(long deadline) {
        Pthread.lock(mutex, 20_000_000_000L);
        try {
            return Pthread.await(condition, mutex, deadline);
        } finally {
            Pthread.unlock(mutex);
        }
    }
}
