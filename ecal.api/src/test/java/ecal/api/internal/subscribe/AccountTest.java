package ecal.api.internal.subscribe;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AccountTest {
    /** The model is a set: every clock after the start, up to the last, is either delivered once or counted. */
    @Property(seed = "7", tries = 500)
    void everyMessageIsDeliveredOnceOrCounted(@ForAll Random random, @ForAll boolean dropOutOfOrder) {
        AtomicLong drops = new AtomicLong();
        Account tracker = new Account(dropOutOfOrder, drops::addAndGet);
        long since = random.nextInt(3000);
        int sent = 1 + random.nextInt(random.nextBoolean() ? 20 : 3000);
        int arrivals = random.nextInt(60);
        int handshakeAt = random.nextInt(arrivals + 1);
        TreeSet<Long> delivered = new TreeSet<>();
        for (int i = 0; i < arrivals; i++) {
            if (i == handshakeAt) {
                tracker.expectAfter(since);
            }
            long clock = since + 1 + random.nextInt(sent);
            long lateness = delivered.isEmpty() ? -1 : delivered.last() - clock;
            boolean expected = lateness < 0 || (!dropOutOfOrder && lateness < 1024 && !delivered.contains(clock));
            assertThat(tracker.admit(clock)).isEqualTo(expected);
            if (expected) {
                delivered.add(clock);
            }
        }
        tracker.expectAfter(since);
        tracker.finish(since + sent);
        assertThat(drops).hasValue(sent - delivered.size());
    }

    @Test
    void whatANativePublisherSentBeforeTheFirstArrivalIsNoLoss() {
        AtomicLong drops = new AtomicLong();
        Account tracker = new Account(true, drops::addAndGet);
        tracker.admit(500);
        tracker.admit(503);
        tracker.restart();
        tracker.admit(900);
        tracker.finish(0);
        assertThat(drops).hasValue(2);
    }

    @Test
    void whatAnExpiredPublisherSendsAgainIsNoLongerADrop() {
        Account returning = new Account(true, _ -> {});
        returning.admit(1);
        returning.presumeLost(5);
        assertThat(returning.drops()).isEqualTo(4);

        assertThat(LongStream.of(1, 2, 3, 5, 8).filter(returning::admit)).containsExactly(2L, 3L, 5L, 8L);
        returning.finish(9);

        assertThat(returning.drops()).as("4, 6, 7 and 9").isEqualTo(4);
    }
}
