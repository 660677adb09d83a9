package ecal.bench.worker;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;

/** What a worker does with messages, whichever system carries them. */
final class Exchange {
    private static final int MAX_SAMPLES = 1 << 21;
    private static final int SENDS_PER_CLOCK_READ = 1024;
    private static final long LOST = -1;

    /** A constant without bounds or lifetime, whose checks the JIT removes. */
    @SuppressWarnings("restricted")
    private static final MemorySegment ALL_MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private final boolean leads;
    private final boolean twoWay;
    private final boolean paced;
    private final long longestHoldNanos;
    private final Message message;
    private final Link link;
    private final long[] samples = new long[MAX_SAMPLES];
    private final Semaphore finished = new Semaphore(0);
    private volatile long holdNanos;
    private volatile long deadline;
    private volatile long greetedAfter;
    private long openedAt;
    private int sampleCount;

    /** The last message that arrived, or that a one-way lead has sent. */
    private long sequence;

    private long sequenceOfLastRun;

    Exchange(Arguments arguments) {
        leads = arguments.leads();
        twoWay = arguments.twoWay();
        paced = arguments.is("pattern", "paced");
        longestHoldNanos = arguments.number("hold") * 1000L;
        message = new Message(arguments.number("size"));
        link = switch (arguments.text("system")) {
            case "java" ->
                arguments.is("pattern", "call")
                        ? new ServiceLink(arguments, message, this)
                        : new TopicLink(arguments, message, this);
            case "aeron" -> new AeronLink(arguments, message, this);
            case "floor" -> new FloorLink(arguments, message, this);
            default -> throw new IllegalArgumentException("unknown system " + arguments.text("system"));
        };
    }

    Link link() {
        return link;
    }

    void forgetGreeting() {
        greetedAfter = 0;
        openedAt = System.nanoTime();
    }

    long greet() {
        if (leads) {
            link.send(Message.GREETING, openedAt, 0);
        }
        if (link.isPolled() && (twoWay || !leads)) {
            link.poll();
        }
        return greetedAfter;
    }

    /** Returns how many messages the lead has sent. */
    long run(long until, long paceNanos) throws InterruptedException {
        deadline = until;
        // The warm-up is paced too fast for the whole hold.
        holdNanos = Math.min(longestHoldNanos, paceNanos / 10);
        if (leads && paced) {
            sendPaced(until, paceNanos);
        } else if (leads && !twoWay) {
            sendStream(until);
        } else {
            if (leads) {
                send(sequence + 1, System.nanoTime(), 0);
            }
            awaitLastMessage();
        }
        long messages = sequence - sequenceOfLastRun;
        sequenceOfLastRun = sequence;
        return messages;
    }

    private void awaitLastMessage() throws InterruptedException {
        while (link.isPolled() && finished.availablePermits() == 0) {
            if (!link.poll()) {
                Thread.onSpinWait();
            }
        }
        finished.acquire();
    }

    private void sendPaced(long until, long paceNanos) {
        long due = System.nanoTime();
        long now;
        do {
            now = System.nanoTime();
            // A late sender does not catch up, since a burst would find the receiver awake.
            due = (due > now - paceNanos ? due : now) + paceNanos;
            sleepUntil(due);
            now = System.nanoTime();
            send(++sequence, now, now < until ? 0 : 1);
        } while (now < until);
    }

    private void sendStream(long until) {
        while (System.nanoTime() < until) {
            sendBatch();
        }
        send(++sequence, 0, 1);
    }

    private void sendBatch() {
        for (int i = 0; i < SENDS_PER_CLOCK_READ; i++) {
            send(++sequence, 0, 0);
        }
    }

    private void send(long number, long time, long last) {
        if (!link.send(number, time, last)) {
            throw new IllegalStateException("message " + number + " was not sent");
        }
    }

    void receive(MemorySegment payload) {
        receive(
                message.check(payload, 0, payload.byteSize()),
                payload.get(Message.WORD, Message.TIME),
                payload.get(Message.WORD, Message.LAST));
    }

    /** For the systems that poll, so that all of them read a message with the same code. */
    void receive(long address, long size) {
        receive(
                message.check(ALL_MEMORY, address, size),
                ALL_MEMORY.get(Message.WORD, address + Message.TIME),
                ALL_MEMORY.get(Message.WORD, address + Message.LAST));
    }

    void receive(long number, long time, long last) {
        if (number == Message.GREETING) {
            receiveGreeting(time);
            return;
        }
        long lost = number - sequence - 1;
        if (lost < 0 || (lost > 0 && !paced)) {
            throw new IllegalStateException("message " + number + " came after " + sequence);
        }
        sequence = number;
        if (paced) {
            recordPaced(time, lost);
        } else if (leads) {
            recordAndGoOn(time, last);
        } else if (twoWay) {
            send(number, time, last);
        }
        if (last != 0) {
            finished.release();
        }
    }

    private void receiveGreeting(long time) {
        if (greetedAfter == 0) {
            greetedAfter = System.nanoTime() - time;
        }
        if (twoWay && !leads) {
            link.send(Message.GREETING, time, 0);
        }
    }

    private void recordPaced(long time, long lost) {
        if (holdNanos > 0) {
            sleepUntil(System.nanoTime() + holdNanos);
        }
        long latency = System.nanoTime() - time;
        for (long i = 0; i < lost; i++) {
            samples[sampleCount++] = LOST;
        }
        samples[sampleCount++] = latency;
    }

    private void recordAndGoOn(long time, long last) {
        long now = System.nanoTime();
        samples[sampleCount++] = now - time;
        if (last == 0) {
            send(sequence + 1, now, now < deadline && sampleCount < MAX_SAMPLES - 1 ? 0 : 1);
        }
    }

    static void sleepUntil(long time) {
        for (long left = time - System.nanoTime(); left > 0; left = time - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
    }

    void moveSamples(Path file) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(sampleCount * Long.BYTES).order(ByteOrder.nativeOrder());
        bytes.asLongBuffer().put(samples, 0, sampleCount);
        Files.write(file, bytes.array());
        sampleCount = 0;
    }
}
