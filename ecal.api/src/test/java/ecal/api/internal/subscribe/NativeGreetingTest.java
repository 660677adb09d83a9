package ecal.api.internal.subscribe;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class NativeGreetingTest {
    private final NativeGreeting greeting = new NativeGreeting();

    @Test
    void theSecondRegistrationWaitsUntilWeHaveAttached() {
        assertThat(greeting.takeCopies()).isOne();
        greeting.met(7, false);
        assertThat(List.of(greeting.takeCopies(), greeting.takeCopies())).containsExactly(1, 0);
        assertThat(List.of(greeting.attached(8), greeting.attached(7), greeting.attached(7)))
                .containsExactly(false, true, false);
        assertThat(List.of(greeting.takeCopies(), greeting.takeCopies())).containsExactly(2, 1);
    }

    @Test
    void aPublisherThatOffersNothingHoldsItBackOnlyBriefly() {
        long before = System.nanoTime();
        greeting.met(7, false);
        greeting.met(8, true);
        assertThat(greeting.takeCopies()).isOne();
        assertThat(List.of(greeting.expire(before), greeting.expire(System.nanoTime() + 1_000_000_000)))
                .containsExactly(false, true);
        assertThat(greeting.takeCopies()).isEqualTo(2);
    }
}
