package ecal.tests.stress;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.internal.runtime.SoleTurn;
import ecal.api.internal.runtime.Turn;
import ecal.shm.posix.Scheduler;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The owner of a single-threaded endpoint takes no lock, and must still never meet another thread inside. */
class SoleTurnRacesTest {
    private long unguarded;
    private volatile boolean stopping;

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void ownerAndVisitorExcludeEachOther(boolean kernelFences) {
        Turn turn = new SoleTurn("race", kernelFences && Scheduler.acceptFences() ? Scheduler::fenceOthers : null);
        CompletableFuture<Long> entries = CompletableFuture.supplyAsync(
                () -> {
                    long count = 0;
                    while (!stopping) {
                        if (turn.tryEnter() || turn.enter(0)) {
                            unguarded++;
                            count++;
                            turn.leave();
                        }
                    }
                    return count;
                },
                Thread.ofPlatform()::start);
        long visits = 0;
        for (long end = System.nanoTime() + 700_000_000; visits < 1000 || System.nanoTime() < end; ) {
            if (turn.tryTake()) {
                unguarded++;
                visits++;
                turn.release();
            }
            for (int i = 0; i < 100; i++) {
                Thread.onSpinWait();
            }
        }
        stopping = true;

        assertThat(entries.join() + visits).isEqualTo(unguarded);
    }
}
