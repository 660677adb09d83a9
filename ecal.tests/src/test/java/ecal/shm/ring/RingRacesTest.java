package ecal.shm.ring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import ecal.api.config.Configuration;
import ecal.api.config.PublisherOptions;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.Cursor;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Patience;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import ecal.shm.file.Owner;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Races the real writer and reader in two threads, many thousand times, so that the optimising compiler and the processor get to
 * reorder what they may. Each race has one outcome that must never occur.
 */
class RingRacesTest {
    private static final long NANOS = TimeUnit.MILLISECONDS.toNanos(Long.getLong("ecal.test.raceMillis", 1500));
    private static final int BIT = 3;

    @AutoClose
    private final Owner owner = Owner.claim((int) ProcessHandle.current().pid());

    private final PublisherOptions options =
            Configuration.defaults().publisher().ringSlots(1);
    private final WakeFile wakeFile = WakeFile.create(owner.token(), 0600);
    private final Surroundings surroundings = new Surroundings();
    private final RingPort port = new RingPort(surroundings, surroundings, owner.newFileName());
    private final Outlet outlet = port.outlet();
    private final MemorySegment payload = Arena.ofAuto().allocate(8192, 8);
    private final MessageHeader header = new MessageHeader(1, () -> true);
    private final AtomicLong arrivals = new AtomicLong();
    private RingReader reader;
    private long sent;
    private long seen;
    private volatile boolean stopping;

    @BeforeEach
    void connect() {
        Recipient seat =
                port.add(new Peer(null, LayerOffer.ofToken(Layer.RING, owner.token()), new NodeAddress(1, 0), 1, null));
        Pin pin = Pin.attach(port.offer().files().getFirst(), 1, wakeFile.id(), BIT, false, Assertions::fail);
        reader = new RingReader(pin, Long.MAX_VALUE, Assertions::fail);
        assertThat(seat.isAttached() && seat.start(List.of())).isTrue();
    }

    @AfterEach
    void disconnect() {
        reader.close();
        port.close();
        wakeFile.close();
    }

    /** After a long burst the publisher does without its fence. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1100})
    void aReaderThatMissesAMessageIsWoken(int burst) {
        SplittableRandom delays = new SplittableRandom(1);
        CompletableFuture<Void> writer = onAnotherThread(() -> {
            SplittableRandom own = new SplittableRandom(2);
            for (long round = 0; !stopping; round++) {
                for (int i = 0; i < burst; i++) {
                    send(8);
                }
                meet(4 * round);
                meet(4 * round + 1);
                dawdle(own);
                send(8);
                meet(4 * round + 2);
                meet(4 * round + 3);
            }
        });
        long asleep = 0;
        try {
            long deadline = System.nanoTime() + NANOS;
            for (long round = 0; asleep < 20 || System.nanoTime() < deadline; round++) {
                meet(4 * round);
                drain();
                wakeFile.take(BIT);
                meet(4 * round + 1);
                dawdle(delays);
                boolean sleeps = reader.prepareToSleep(false, null);
                meet(4 * round + 2);
                if (sleeps && !wakeFile.take(BIT)) {
                    fail("the wake-up of round " + round + " was lost");
                }
                asleep += sleeps ? 1 : 0;
                meet(4 * round + 3);
            }
        } finally {
            stopping = true;
            writer.join();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {32, 1024})
    void aReaderThatIsLappedSeesWholeMessagesInOrder(int mostWords) {
        CompletableFuture<Void> writer = onAnotherThread(() -> {
            SplittableRandom sizes = new SplittableRandom(3);
            while (!stopping) {
                send(8 * sizes.nextInt(1, mostWords));
            }
        });
        long laps = 0;
        try {
            for (long deadline = System.nanoTime() + NANOS; laps < 20 || System.nanoTime() < deadline; ) {
                long before = seen;
                if (laps % 2 == 1) {
                    read(256);
                    before = seen;
                }
                if (read(1) && seen > before + 1) {
                    laps++;
                }
                if (seen % 4096 == 0) {
                    Thread.yield();
                }
            }
        } finally {
            stopping = true;
            writer.join();
        }
        drain();
        assertThat(seen).isEqualTo(sent);
    }

    @ParameterizedTest
    @ValueSource(ints = {32, 1024})
    void aLentMessageStaysWholeWhileTheReaderGoesOn(int mostWords) {
        whileWriting(mostWords, () -> {
            if (reader.next()) {
                MemorySegment bytes = reader.payload();
                Cursor kept = new Cursor().set(reader.clock, reader.timeMicros, 0, 0, false, bytes);
                Cursor.Lent lent = reader.lend();
                long before = seen;
                for (int i = 0; i < 4; i++) {
                    read(64);
                }
                long after = Math.max(seen, kept.clock);
                seen = before;
                check(kept, bytes);
                seen = after;
                assertThat(lent.isIntact()).isTrue();
                lent.giveBack();
            }
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {32, 1024})
    void aReaderThatSkipsSeesWholeMessagesInOrder(int mostWords) {
        whileWriting(mostWords, () -> {
            reader.skipToNewest();
            read(1);
        });
        send(8);
        reader.skipToNewest();
        read(1);
        assertThat(seen).isEqualTo(sent);
    }

    private void whileWriting(int mostWords, Runnable step) {
        CompletableFuture<Void> writer = onAnotherThread(() -> {
            SplittableRandom sizes = new SplittableRandom(3);
            while (!stopping) {
                send(8 * sizes.nextInt(1, mostWords));
            }
        });
        try {
            for (long deadline = System.nanoTime() + NANOS / 3; seen < 10_000 || System.nanoTime() < deadline; ) {
                step.run();
            }
        } finally {
            stopping = true;
            writer.join();
        }
    }

    private void send(int size) {
        sent++;
        for (int at = 0; at < size; at += 8) {
            payload.set(ValueLayout.JAVA_LONG, at, sent);
        }
        header.clock = sent;
        header.timeMicros = sent;
        assertThat(outlet.awaitRoom(size, options)
                        && outlet.commit(header, payload.asSlice(0, size))
                        && outlet.confirm(header))
                .isTrue();
    }

    private void drain() {
        boolean more = true;
        while (more) {
            more = read(256);
        }
    }

    private boolean read(int limit) {
        int count = 0;
        for (; count < limit && (reader.advance() || reader.next()); count++) {
            reader.trust(true);
            check(reader, reader.payload());
        }
        reader.commit(count);
        return count > 0;
    }

    private void check(Cursor message, MemorySegment bytes) {
        boolean right = message.clock > seen && message.timeMicros == message.clock;
        for (long at = 0; at < bytes.byteSize(); at += 8) {
            right &= bytes.get(ValueLayout.JAVA_LONG, at) == message.clock;
        }
        if (!right) {
            fail("message " + message.clock + " after " + seen + " is wrong");
        }
        seen = message.clock;
    }

    /** A barrier that spins, so that both threads leave it within nanoseconds. */
    private void meet(long number) {
        arrivals.incrementAndGet();
        for (int spins = 0; arrivals.get() < 2 * (number + 1) && !stopping; spins++) {
            if (spins > 10_000) {
                Thread.yield();
            }
        }
    }

    private static void dawdle(SplittableRandom random) {
        for (int i = random.nextInt(6); i > 0; i--) {
            Thread.onSpinWait();
        }
    }

    private CompletableFuture<Void> onAnotherThread(Runnable work) {
        return CompletableFuture.runAsync(work, Thread.ofPlatform()::start).whenComplete((_, _) -> stopping = true);
    }

    private final class Surroundings implements NodeContext, OutletContext {
        @Override
        public Configuration configuration() {
            return Configuration.defaults();
        }

        @Override
        public String hostName() {
            return "host";
        }

        @Override
        public int processId() {
            return 1;
        }

        @Override
        public void report(EcalException problem) {
            throw problem;
        }

        @Override
        public EntityId id() {
            return null;
        }

        @Override
        public String topic() {
            return "race";
        }

        @Override
        public PublisherOptions options() {
            return options;
        }

        @Override
        public List<Peer> subscribersWith(Layer layer) {
            return List.of();
        }

        @Override
        public void offerChanged() {}

        @Override
        public Patience patience() {
            return new Patience();
        }

        @Override
        public void betweenSends(Runnable chore) {
            chore.run();
        }
    }
}
