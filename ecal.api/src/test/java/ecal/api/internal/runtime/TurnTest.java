package ecal.api.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class TurnTest {
    private static final int ENOUGH_FOR_A_LEASE = 20_000;

    private final Turn turn = new Turn();
    private long unguarded;

    @Test
    void leasesComeAndGoWithoutAdmittingTwoThreads() {
        int interruptions = 300;
        AtomicBoolean done = new AtomicBoolean();
        AtomicLong ownTurns = new AtomicLong();
        CompletableFuture<Void> tenant = CompletableFuture.runAsync(
                () -> {
                    while (!done.get()) {
                        takeTurns(1000);
                        ownTurns.addAndGet(1000);
                    }
                },
                Thread.ofPlatform()::start);

        for (int i = 0; i < interruptions; i++) {
            long goal = ownTurns.get() + ENOUGH_FOR_A_LEASE;
            while (ownTurns.get() < goal) {
                Thread.yield();
            }
            takeTurns(1);
        }
        done.set(true);
        tenant.join();

        assertThat(unguarded).isEqualTo(ownTurns.get() + interruptions);
    }

    @Test
    void leaseOfAThreadThatHasEndedIsTakenBack() throws InterruptedException {
        Thread.ofPlatform().start(() -> takeTurns(ENOUGH_FOR_A_LEASE)).join();

        assertThat(turn.tryTake(0)).isTrue();
    }

    @Test
    void tenantKeepsOthersOutUntilAnyThreadReleases() {
        takeTurns(ENOUGH_FOR_A_LEASE);
        turn.take();

        assertThat(turn.tryTake(0)).isFalse();
        assertThat(CompletableFuture.supplyAsync(() -> turn.tryTake(0)).join()).isFalse();
        CompletableFuture.runAsync(turn::release).join();
        assertThat(CompletableFuture.supplyAsync(() -> turn.tryTake(0)).join()).isTrue();
    }

    private void takeTurns(int count) {
        for (int i = 0; i < count; i++) {
            turn.take();
            unguarded++;
            turn.release();
        }
    }
}
