package ecal.net.service;

import ecal.api.config.Limits;
import ecal.api.spi.CallLine;
import ecal.api.spi.MalformedException;
import ecal.api.spi.Relay;
import ecal.api.spi.Reply;
import ecal.net.service.OutgoingParts.Message;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The client's end of a {@link Duplex}. A caller that waits pumps it, and otherwise the relay does while calls are under way. */
final class SharedLine implements CallLine, IncomingParts.Listener {
    /** With more calls under way, one write for several is worth the way through the pumping thread. */
    private static final int FEW_CALLS = 3;

    private static final long BACKGROUND_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Duplex duplex;
    private final Relay relay;
    private final Consumer<String> onLoss;

    private final Map<Integer, Exchange> calls = new HashMap<>();
    private final Map<Exchange, Message> messages = new HashMap<>();
    private int lastId;
    private boolean pumping;
    private @Nullable String failure;

    SharedLine(Connection connection, Limits limits, Relay relay, Consumer<String> onLoss) throws IOException {
        this.relay = relay;
        this.onLoss = onLoss;
        duplex = new Duplex(connection, limits, this);
    }

    @Override
    public void start(Exchange call, boolean attended) {
        String refusal;
        synchronized (this) {
            // One that was given up has taken its payload back.
            refusal = call.isOver() ? "It was never sent" : failure;
            if (refusal == null) {
                Message message = new Message(
                        ++lastId, slots -> CallFormat.requestHead(call.method(), call.type(), slots), call.payload());
                calls.put(message.id, call);
                messages.put(call, message);
                duplex.send(message, calls.size() > FEW_CALLS);
            }
        }
        if (refusal != null) {
            call.end(Reply.failed(refusal));
        } else if (!attended) {
            ensurePump();
        }
    }

    @Override
    public void attend(Exchange call) {
        pump(call, 0);
    }

    @Override
    public void cancel(Exchange call, boolean followed) {
        synchronized (this) {
            Message message = messages.get(call);
            if (message == null || (duplex.cancel(message) && followed)) {
                return;
            }
            take(message.id);
        }
        call.end(null);
    }

    @Override
    public void check() {
        pump(null, 0);
    }

    @Override
    public void close() {
        fail("Connection closed");
    }

    @Override
    public void received(int id, CallFormat.Body body) {
        end(id, body.content());
    }

    @Override
    public void refused(int id, String reason) {
        end(id, Reply.failed("The server's response is unusable: " + reason));
    }

    @Override
    public void cancelled(int id) {
        end(id, null);
    }

    private void end(int id, @Nullable Reply reply) {
        Exchange call = take(id);
        if (call != null) {
            call.end(reply);
        }
    }

    private synchronized @Nullable Exchange take(int id) {
        Exchange call = calls.remove(id);
        messages.remove(call);
        return call;
    }

    /** Pumps until a call is over, or without one just once; unless another thread does. */
    private void pump(@Nullable Exchange awaited, long timeoutNanos) {
        synchronized (this) {
            if (pumping || failure != null || (timeoutNanos > 0 && calls.isEmpty())) {
                return;
            }
            pumping = true;
        }
        try {
            do {
                duplex.pump(awaited == null ? timeoutNanos : awaited.deadline() - System.nanoTime());
            } while (awaited != null
                    && !awaited.isOver()
                    && awaited.deadline() - System.nanoTime() > 0
                    && !Thread.currentThread().isInterrupted());
        } catch (IOException | OutOfMemoryError e) {
            fail("Connection closed: "
                    + Objects.requireNonNullElse(e.getMessage(), e.getClass().getName()));
        } catch (MalformedException e) {
            fail("The server's response is unusable: " + e.getMessage());
        } finally {
            synchronized (this) {
                pumping = false;
            }
            ensurePump();
        }
    }

    private void ensurePump() {
        synchronized (this) {
            if (pumping || calls.isEmpty()) {
                return;
            }
        }
        relay.whenIdle(() -> pump(null, BACKGROUND_NANOS));
    }

    private void fail(String reason) {
        List<Integer> open;
        synchronized (this) {
            failure = Objects.requireNonNullElse(failure, reason);
            open = List.copyOf(calls.keySet());
        }
        duplex.close();
        onLoss.accept(reason);
        open.forEach(id -> end(id, Reply.failed(reason)));
    }
}
