package ecal.api.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TurnTest {
    private final Turn turn = new Turn();
    private long unguarded;

    @Test
    void admitsOneThreadAtATime() {
        CompletableFuture<Void> other = CompletableFuture.runAsync(() -> takeTurns(20_000), Thread.ofPlatform()::start);
        takeTurns(20_000);
        other.join();

        assertThat(unguarded).isEqualTo(40_000);
    }

    @Test
    void holderKeepsOthersOutUntilAnyThreadReleases() {
        turn.take();

        assertThat(turn.tryTake()).isFalse();
        assertThat(CompletableFuture.supplyAsync(turn::tryTake).join()).isFalse();
        CompletableFuture.runAsync(turn::release).join();
        assertThat(CompletableFuture.supplyAsync(turn::tryTake).join()).isTrue();
    }

    @Test
    void anInterruptEndsAWaitAndStaysSet() {
        turn.take();
        Thread.currentThread().interrupt();

        assertThat(turn.enter(Long.MAX_VALUE)).isFalse();
        assertThat(Thread.interrupted()).isTrue();
    }

    private void takeTurns(int count) {
        for (int i = 0; i < count; i++) {
            turn.take();
            unguarded++;
            turn.release();
        }
    }
}
