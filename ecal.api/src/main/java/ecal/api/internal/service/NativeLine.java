package ecal.api.internal.service;

import ecal.api.spi.CallChannel;
import ecal.api.spi.CallLine;
import ecal.api.spi.MalformedException;
import ecal.api.spi.Reply;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The channels to a native server. Nothing but order ties its response to a request, so each call under way has one to itself.
 * One always stands, and the others are closed when they fall idle.
 */
final class NativeLine implements CallLine {
    /** The calls that may be under way to one server. Each takes three descriptors. */
    static final int MOST_CHANNELS = 8;

    private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long NEVER = Long.MAX_VALUE / 2;

    /** Blocks. */
    interface Dialer {
        CallChannel dial() throws IOException;
    }

    private record Idle(CallChannel channel, long since) {}

    private final Dialer dialer;
    private final Executor workers;
    private final boolean serial;
    private final Consumer<String> onLoss;
    private final Deque<Idle> idle = new ArrayDeque<>();
    private final Map<Exchange, CallChannel> busy = new HashMap<>();
    /** Those of the busy ones that their callers are about to use. */
    private final Map<Exchange, CallChannel> reserved = new HashMap<>();

    /** Whether one is being opened to stand. */
    private boolean dialling;

    private boolean closed;

    /** Blocks until the first channel stands. */
    NativeLine(Dialer dialer, Executor workers, boolean serial, Consumer<String> onLoss) throws IOException {
        this.dialer = dialer;
        this.workers = workers;
        this.serial = serial;
        this.onLoss = onLoss;
        idle.add(new Idle(dialer.dial(), System.nanoTime()));
    }

    /** A serial call is awaited beyond its deadline, which its caller cannot do. */
    @Override
    public void start(Exchange call, boolean attended) {
        synchronized (this) {
            if (attended && !serial && !idle.isEmpty()) {
                reserved.put(call, take(call, idle.pop().channel()));
                return;
            }
        }
        // The thread may outlast the loan of the payload.
        ByteBuffer own = Payloads.copy(call.payload());
        workers.execute(() -> {
            try {
                exchange(call, own, obtain(call));
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                call.end(Reply.failed("The server cannot be reached: " + Payloads.explain(e)));
                keepOneStanding();
            }
        });
    }

    @Override
    public void attend(Exchange call) {
        CallChannel channel;
        synchronized (this) {
            channel = reserved.remove(call);
        }
        if (channel != null) {
            exchange(call, call.payload(), channel);
        }
    }

    /** The reply is still due, so the channel can serve no other call. */
    @Override
    public synchronized void cancel(Exchange call, boolean followed) {
        CallChannel channel = followed ? null : busy.get(call);
        if (channel != null) {
            channel.close();
        }
    }

    @Override
    public synchronized void check() {
        for (Idle entry : List.copyOf(idle)) {
            if ((idle.size() > 1 && System.nanoTime() - entry.since() > IDLE_NANOS)
                    || entry.channel().isBroken()) {
                idle.remove(entry);
                entry.channel().close();
            }
        }
        keepOneStanding();
    }

    @Override
    public synchronized void close() {
        closed = true;
        idle.forEach(entry -> entry.channel().close());
        idle.clear();
        busy.values().forEach(CallChannel::close);
    }

    private CallChannel obtain(Exchange call) throws IOException {
        synchronized (this) {
            if (!idle.isEmpty()) {
                return take(call, idle.pop().channel());
            }
        }
        return take(call, dialer.dial());
    }

    private synchronized CallChannel take(Exchange call, CallChannel channel) {
        busy.put(call, channel);
        if (closed) {
            channel.close();
        }
        return channel;
    }

    private void exchange(Exchange call, ByteBuffer payload, CallChannel channel) {
        Reply reply = null;
        boolean inStep = call.isOver();
        try {
            if (!inStep && channel.send(call.method(), payload, call.deadline())) {
                reply = channel.receive(serial ? System.nanoTime() + NEVER : call.deadline());
                inStep = reply != null && channel.isReusable();
            }
        } catch (IOException e) {
            reply = Reply.failed("Connection closed: " + Payloads.explain(e));
        } catch (MalformedException e) {
            reply = Reply.failed("The server's response is unusable: " + e.getMessage());
        } finally {
            synchronized (this) {
                busy.remove(call);
                // A cancellation may have closed it.
                putBack(channel, inStep && (serial || !call.isOver()));
            }
        }
        if (reply != null) {
            call.end(reply);
        } else if (serial) {
            call.end(null);
        }
    }

    private synchronized void putBack(CallChannel channel, boolean fit) {
        if (fit && !closed) {
            idle.push(new Idle(channel, System.nanoTime()));
        } else {
            channel.close();
            keepOneStanding();
        }
    }

    /** A server that takes none has gone. */
    private synchronized void keepOneStanding() {
        if (closed || dialling || !idle.isEmpty() || !busy.isEmpty()) {
            return;
        }
        workers.execute(() -> {
            try {
                putBack(dialer.dial(), true);
            } catch (IOException | RuntimeException e) {
                onLoss.accept("The server cannot be reached: " + Payloads.explain(e));
            } finally {
                synchronized (this) {
                    dialling = false;
                }
            }
        });
        dialling = true;
    }
}
