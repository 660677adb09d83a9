package ecal.net.datagram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.spi.MalformedException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ReassemblerTest {
    private static final int LIMIT = 100_000;

    private final List<ByteBuffer> completed = new ArrayList<>();
    private Reassembler reassembler = new Reassembler(LIMIT, (_, _) -> {});
    private long now;

    private record Part(int port, ByteBuffer datagram) {}

    private static Part part(int port, int kind, int id, int number, int length, byte[] data) {
        ByteBuffer datagram =
                ByteBuffer.allocate(Framing.HEADER_SIZE + data.length).order(ByteOrder.LITTLE_ENDIAN);
        Framing.putHeader(datagram, kind, id, number, length);
        return new Part(port, datagram.put(data).flip());
    }

    private static List<Part> split(int port, int id, byte[] message, int size) {
        int count = Math.ceilDiv(message.length, size);
        List<Part> parts = new ArrayList<>();
        parts.add(part(port, Framing.ANNOUNCEMENT, id, count, message.length, new byte[0]));
        for (int i = 0; i < count; i++) {
            byte[] data = Arrays.copyOfRange(message, i * size, Math.min(message.length, (i + 1) * size));
            parts.add(part(port, Framing.FRAGMENT, id, i, data.length, data));
        }
        return parts;
    }

    private void accept(List<Part> parts) throws MalformedException {
        for (Part part : parts) {
            InetSocketAddress source = new InetSocketAddress(InetAddress.getLoopbackAddress(), part.port());
            ByteBuffer message = reassembler.accept(part.datagram().duplicate(), source, now);
            if (message != null) {
                completed.add(
                        ByteBuffer.allocate(message.remaining()).put(message).flip());
            }
        }
    }

    @Property(seed = "1", tries = 200)
    void exactlyTheCompleteMessagesSurviveDisorderRepeatsAndLoss(@ForAll long seed) throws MalformedException {
        Random random = new Random(seed);
        reassembler = new Reassembler(1 << 24, (_, _) -> {});
        completed.clear();
        List<Part> parts = new ArrayList<>();
        List<ByteBuffer> expected = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            byte[] message = new byte[random.nextInt(1000, 5000)];
            random.nextBytes(message);
            List<Part> own = split(i % 2, i / 2, message, 100 * random.nextInt(1, 4));
            if (random.nextInt(4) == 0) {
                own.remove(random.nextInt(own.size()));
            } else {
                expected.add(ByteBuffer.wrap(message));
            }
            own.add(own.get(random.nextInt(own.size())));
            Collections.shuffle(own, random);
            parts.addAll(own);
            Collections.shuffle(parts.subList(Math.max(0, parts.size() - 40), parts.size()), random);
        }

        accept(parts);

        assertThat(completed).containsExactlyInAnyOrderElementsOf(expected);
    }

    @Property(seed = "2", tries = 200)
    void nonsenseLeavesTheNextMessageUnharmed(@ForAll long seed) throws MalformedException {
        Random random = new Random(seed);
        int[] numbers = {0, 1, 2, 3, 8, -1, LIMIT, Integer.MAX_VALUE, Integer.MIN_VALUE};
        for (int i = 0; i < 100; i++) {
            int number = numbers[random.nextInt(numbers.length)];
            int length = numbers[random.nextInt(numbers.length)];
            try {
                accept(List.of(part(1, random.nextInt(5), random.nextInt(3), number, length, new byte[8])));
            } catch (MalformedException expected) {
                assertThat(expected.getMessage()).isNotBlank();
            }
        }
        byte[] message = new byte[3000];
        random.nextBytes(message);
        completed.clear();

        accept(split(2, 0, message, 700));

        assertThat(completed).containsExactly(ByteBuffer.wrap(message));
    }

    @Test
    void incompleteMessageExpires() throws MalformedException {
        List<Part> parts = split(1, 1, new byte[20], 10);
        accept(parts.subList(0, 2));
        now += TimeUnit.SECONDS.toNanos(6);

        accept(parts.subList(2, 3));

        assertThat(completed).isEmpty();
    }

    @Test
    void oldestIncompleteMessageGivesWay() throws MalformedException {
        List<Part> older = split(1, 1, new byte[60_001], 60_000);
        List<Part> newer = split(1, 2, new byte[60_002], 60_000);
        accept(older.subList(0, 2));
        accept(newer.subList(0, 2));

        accept(List.of(older.getLast(), newer.getLast()));

        assertThat(completed).map(ByteBuffer::remaining).containsExactly(60_002);
    }

    @Test
    void messageAboveTheLimitNamesTheSetting() {
        assertThatThrownBy(() -> accept(split(1, 1, new byte[LIMIT + 1], 60_000)))
                .hasMessageContaining("java.limits.reassembly_bytes");
    }

    @Test
    void fragmentsMustAddUp() {
        List<Part> parts = split(1, 1, new byte[20], 10);
        parts.set(2, part(1, Framing.FRAGMENT, 1, 1, 9, new byte[9]));

        assertThatThrownBy(() -> accept(parts)).hasMessageContaining("do not add up");
    }
}
