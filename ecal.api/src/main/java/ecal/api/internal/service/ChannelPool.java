package ecal.api.internal.service;

import ecal.api.config.ClientOptions;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.CallChannel;
import ecal.api.spi.Daemons;
import ecal.api.spi.MalformedException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A client's channels to one server. Thread-safe.
 *
 * <p>Nothing but order ties a response to its request, so a channel carries one call at a time. One channel always
 * stands; more are opened, one after the other, while calls are waiting, and closed when they fall idle.
 */
final class ChannelPool {
    private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** A place in the queue, which yields a channel or an {@link IOException}. */
    record Ticket(CompletableFuture<CallChannel> channel, boolean nested) {}

    private record Idle(CallChannel channel, long since) {}

    private final Instance destination;
    private final Executor workers;
    private final ClientOptions options;
    private final int nestedLimit;
    private final Set<CallChannel> all = new HashSet<>();
    private final Set<CallChannel> late = new HashSet<>();
    private final Deque<Idle> idle = new ArrayDeque<>();
    private final Deque<Ticket> waiting = new ArrayDeque<>();
    private boolean dialling;
    private boolean reached;
    private long nextDial = System.nanoTime();
    private @Nullable String endReason;

    ChannelPool(Instance destination, NodeRuntime runtime, ClientOptions options) {
        this.destination = destination;
        this.options = options;
        workers = runtime.workers();
        nestedLimit = Math.max(
                options.parallelCalls(), runtime.configuration().limits().connections());
    }

    /**
     * Asks for a channel, which must be given back, drained or discarded.
     *
     * @param nested whether a handler calls; it goes first, because the calls that hold the channels may wait for it
     */
    synchronized Ticket request(boolean nested) {
        Ticket ticket = new Ticket(new CompletableFuture<>(), nested);
        if (endReason != null) {
            refuse(ticket, endReason);
        } else if (!idle.isEmpty()) {
            ticket.channel().complete(idle.pop().channel());
        } else if (waiting.size() >= options.queuedCalls() + (nested ? nestedLimit : 0)) {
            refuse(ticket, waiting.size() + " calls are waiting already; slow down, or raise java.client.queued_calls");
        } else {
            if (nested) {
                waiting.addFirst(ticket);
            } else {
                waiting.addLast(ticket);
            }
            grow();
        }
        return ticket;
    }

    /** Gives up a ticket, whether or not it has been served meanwhile. */
    synchronized void cancel(Ticket ticket) {
        if (!waiting.remove(ticket) && !ticket.channel().isCompletedExceptionally()) {
            giveBack(ticket.channel().join());
        }
    }

    synchronized void giveBack(CallChannel channel) {
        late.remove(channel);
        if (endReason != null) {
            discard(channel);
        } else if (waiting.isEmpty()) {
            idle.push(new Idle(channel, System.nanoTime()));
        } else {
            waiting.remove().channel().complete(channel);
        }
    }

    /**
     * Takes back a channel whose reply is still due. Closing it instead would let a client that keeps timing out tie
     * up ever more of the server's threads.
     */
    synchronized void drain(CallChannel channel) {
        if (endReason != null) {
            discard(channel);
        } else {
            late.add(channel);
            workers.execute(() -> skipReply(channel));
        }
    }

    synchronized void discard(CallChannel channel) {
        late.remove(channel);
        all.remove(channel);
        channel.close();
        grow();
    }

    /** Opens a channel if one is needed and allowed. */
    synchronized void grow() {
        Ticket next = waiting.peek();
        boolean wanted = next != null
                && all.size() < (next.nested() ? nestedLimit : options.parallelCalls())
                && System.nanoTime() - nextDial >= 0;
        if (!dialling && endReason == null && (wanted || all.isEmpty())) {
            workers.execute(() -> Daemons.repeat(null, this::dial));
            dialling = true;
        }
    }

    /** Nobody reads an idle channel, so this is where a server's death is noticed. */
    synchronized void tidy(long now) {
        for (Idle entry : List.copyOf(idle)) {
            boolean spare = idle.size() > 1 && now - entry.since() > IDLE_NANOS;
            if (spare || entry.channel().isBroken()) {
                idle.remove(entry);
                discard(entry.channel());
            }
        }
        grow();
    }

    /** Fails the waiting calls and all later ones. Those in flight go on, because their replies may be on the way. */
    synchronized void end(String reason) {
        if (endReason == null) {
            endReason = reason;
            destination.lost();
            waiting.forEach(ticket -> refuse(ticket, reason));
            waiting.clear();
            idle.forEach(entry -> discard(entry.channel()));
            idle.clear();
            List.copyOf(late).forEach(this::discard);
        }
    }

    /** Ends the pool, and the calls in flight too. */
    synchronized void abort(String reason) {
        end(reason);
        List.copyOf(all).forEach(this::discard);
    }

    /** Why the pool has ended, or null. */
    synchronized @Nullable String endReason() {
        return endReason;
    }

    synchronized boolean wasReached() {
        return reached;
    }

    synchronized boolean hasChannels() {
        return !all.isEmpty();
    }

    /** Returns false, as only an error such as a full heap calls for another attempt. */
    private boolean dial() {
        try {
            added(destination.dial());
        } catch (IOException | RuntimeException e) {
            notAdded(Payloads.explain(e));
        }
        return false;
    }

    private synchronized void added(CallChannel channel) {
        dialling = false;
        all.add(channel);
        giveBack(channel);
        if (!reached && endReason == null) {
            reached = true;
            destination.reached();
        }
        grow();
    }

    /** A server that takes no further channel is just busy, and the calls wait for those that stand. */
    private synchronized void notAdded(String reason) {
        dialling = false;
        nextDial = System.nanoTime() + RETRY_NANOS;
        if (all.isEmpty()) {
            end("The server cannot be reached: " + reason);
        }
    }

    private void skipReply(CallChannel channel) {
        try {
            if (channel.receive(System.nanoTime() + Long.MAX_VALUE / 2) != null) {
                giveBack(channel);
                return;
            }
        } catch (IOException | MalformedException | OutOfMemoryError _) {
            // The call has had its outcome already.
        }
        discard(channel);
    }

    private static void refuse(Ticket ticket, String reason) {
        ticket.channel().completeExceptionally(new IOException(reason));
    }
}
