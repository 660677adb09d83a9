package ecal.api.internal.service;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.service.PendingCall.Place;
import ecal.api.service.CallState;
import ecal.api.service.MethodSignature;
import ecal.api.service.Response;
import ecal.api.service.ServerInstance;
import ecal.api.spi.CallLine;
import ecal.api.spi.Daemons;
import ecal.api.spi.Relay;
import ecal.api.spi.Reply;
import ecal.api.spi.ServiceCarrier;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One server, as one client calls it. Its lock guards the queue, and is never held in a call to the line. */
final class Instance implements ServerInstance, SingleCaller {
    private static final MethodSignature UNTYPED = MethodSignature.of("", DataType.NONE, DataType.NONE);

    /** Its latest registration. */
    volatile ServiceRegistration server;

    private final NodeClient client;
    private final @Nullable InetAddress source;
    private final CallQueue queue;
    private final Relay relay;
    private final Limits limits;
    private final Consumer<PendingCall<?>> release = this::release;
    private volatile @Nullable CallLine line;
    private volatile @Nullable String endReason;
    private volatile @Nullable String abortReason;

    Instance(NodeClient client, ServiceRegistration server, @Nullable InetAddress source) {
        this.client = client;
        this.server = server;
        this.source = source;
        int places = client.options().parallelCalls();
        queue = new CallQueue(
                server.origin().isJava() ? places : Math.min(places, NativeLine.MOST_CHANNELS),
                !server.origin().isJava(),
                client.options().queuedCalls());
        relay = new Relay(client.environment.relays());
        limits = client.runtime.configuration().limits();
    }

    @Override
    public EntityId id() {
        return server.id();
    }

    @Override
    public boolean isConnected() {
        return endReason == null;
    }

    @Override
    public NodeClient client() {
        return client;
    }

    @Override
    public <R> Response<R> run(Request<R> request) {
        PendingCall<R> call = new PendingCall<>(request, served(request).responseType(), release);
        CallMeter.Ticket ticket = client.meter.begin(call.size);
        CallState state = CallState.FAILED;
        try {
            Response<R> response = await(call);
            state = response.state();
            return response;
        } finally {
            ticket.end(state);
        }
    }

    private <R> Response<R> await(PendingCall<R> call) {
        Request<R> request = call.request;
        try {
            submit(call, true);
            call.reply.get(request.deadline() - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException _) {
            // It is given up below.
        } finally {
            giveUp(call);
        }
        return call.reply.join() == null && Thread.currentThread().isInterrupted()
                ? request.interrupted(id())
                : responseTo(call);
    }

    @Override
    public <R> CompletableFuture<Response<R>> start(Request<R> request) {
        return client.startAll(List.of(this), request).getFirst();
    }

    /** The request is detached. */
    @SuppressWarnings("FutureReturnValueIgnored") // The stages catch everything.
    <R> CompletableFuture<Response<R>> launch(Request<R> request) {
        CompletableFuture<Response<R>> outcome = new CompletableFuture<>();
        PendingCall<R> call = new PendingCall<>(request, served(request).responseType(), release);
        CallMeter.Ticket ticket = client.meter.begin(call.size);

        // The program may also cancel or complete the future itself.
        outcome.whenComplete((_, _) -> giveUp(call));
        Executor finisher = client.runtime.lockstep() == null ? relay : Runnable::run;
        call.reply.thenRun(() -> finisher.execute(() -> finish(call, ticket, outcome)));
        client.holdingsOf(request).add(call.size);
        call.alarm = client.environment.alarm(request.deadline(), () -> giveUp(call));
        submit(call, false);
        return outcome;
    }

    /** Connects in the background. */
    void connect() {
        if (client.runtime.lockstep() != null) {
            boolean _ = dial();
        } else {
            client.runtime.workers().execute(() -> Daemons.repeat(null, this::dial));
        }
    }

    /** Why no call can be made any more, or null. */
    @Nullable
    String endReason() {
        return endReason;
    }

    boolean wasReached() {
        return line != null;
    }

    /** Fails the waiting calls and all later ones. Those under way go on, because their replies may still come. */
    void end(String reason) {
        List<PendingCall<?>> waiting;
        synchronized (this) {
            if (endReason != null) {
                return;
            }
            endReason = reason;
            client.roster.leave(this);
            waiting = queue.takeWaiting();
        }
        waiting.forEach(call -> call.end(Reply.failed(reason)));
    }

    /** Ends the calls that are under way too. */
    void abort(String reason) {
        abortReason = reason;
        end(reason);
        CallLine open = line;
        if (open != null) {
            open.close();
        }
    }

    /** Returns whether it has ended for good. */
    boolean tidy() {
        CallLine open = line;
        boolean over;
        synchronized (this) {
            over = endReason != null && queue.isIdle();
        }
        if (open != null && over) {
            open.close();
        } else if (open != null) {
            open.check();
        }
        return over;
    }

    @Override
    public String toString() {
        return "server " + id() + " of '" + server.name() + "'";
    }

    /** Returns false, as only an error such as a full heap calls for another attempt. */
    private boolean dial() {
        try {
            CallLine opened = openLine();
            synchronized (this) {
                line = opened;
                if (endReason == null) {
                    client.roster.join(this, id());
                    return false;
                }
            }
            opened.close();
        } catch (IOException | RuntimeException e) {
            end("The server cannot be reached: " + Payloads.explain(e));
        }
        return false;
    }

    private CallLine openLine() throws IOException {
        ServiceCarrier carrier = client.environment.carrier();
        ServiceRegistration known = server;
        if (client.runtime.identity().isAtHand(known)) {
            NodeServer own = client.environment.servers().get(id());
            if (own == null) {
                throw new IOException("it is closed");
            }
            return new InNodeLine(own, client.id(), client.runtime, this::end);
        }
        if (carrier == null || (known.origin().isJava() && known.port() == 0)) {
            throw new IOException("calls between nodes need the module ecal.net at both ends");
        }
        if (known.origin().isJava()) {
            return carrier.connect(id(), known.origin().address(), known.port(), source, client.id(), relay, this::end);
        }
        if (known.port() == 0 && known.barePort() == 0) {
            throw new IOException("it announces no port");
        }
        boolean bare = known.port() == 0;
        return new NativeLine(
                () -> carrier.connectNative(id(), bare ? known.barePort() : known.port(), source, bare),
                client.runtime.workers(),
                queue.isSerial(),
                this::end);
    }

    private MethodSignature served(Request<?> request) {
        return server.signatureOf(request.method().name()).orElse(UNTYPED);
    }

    private void submit(PendingCall<?> call, boolean attended) {
        if (call.deadline() - System.nanoTime() <= 0
                || (attended && Thread.currentThread().isInterrupted())) {
            return;
        }
        String refusal =
                call.request.objectionTo(served(call.request), server.origin().isJava(), limits);
        Place place;
        synchronized (this) {
            refusal = endReason == null ? refusal : endReason;
            place = refusal == null && !call.isOver() ? queue.admit(call) : Place.NONE;
        }
        if (place == Place.NONE) {
            call.end(Reply.failed(Objects.requireNonNullElse(
                    refusal,
                    client.options().queuedCalls()
                            + " calls are waiting already; slow down, or raise java.client.queued_calls")));
        } else if (place == Place.UNDER_WAY) {
            send(call, attended);
        }
    }

    private void send(PendingCall<?> call, boolean attended) {
        CallLine open = Objects.requireNonNull(line);
        try {
            open.start(call, attended);
        } catch (RuntimeException | OutOfMemoryError e) {
            call.end(Reply.failed(e.toString()));
            open.cancel(call, false);
        }
        if (attended) {
            open.attend(call);
        }
    }

    private void giveUp(PendingCall<?> call) {
        if (call.isOver()) {
            return;
        }
        synchronized (this) {
            // Whoever learns of the end finds the place in the queue free.
            if (call.place == Place.WAITING) {
                queue.remove(call);
            }
        }
        if (!call.reply.complete(null)) {
            return;
        }
        boolean underWay;
        synchronized (this) {
            underWay = call.place == Place.UNDER_WAY;
        }
        if (underWay) {
            Objects.requireNonNull(line).cancel(call, queue.isSerial());
        }
        if (!underWay || !queue.isSerial()) {
            release(call);
        }
    }

    /** Frees a call's place for the next. */
    private void release(PendingCall<?> call) {
        PendingCall<?> next;
        synchronized (this) {
            queue.remove(call);
            next = queue.next();
        }
        while (next != null) {
            send(next, false);
            synchronized (this) {
                next = queue.next();
            }
        }
    }

    private <R> void finish(PendingCall<R> call, CallMeter.Ticket ticket, CompletableFuture<Response<R>> outcome) {
        client.holdingsOf(call.request).add(-call.size);
        Future<?> alarm = call.alarm;
        if (alarm != null) {
            alarm.cancel(false);
        }
        // Even a full heap must not leave the future open.
        Daemons.repeat(null, () -> {
            if (!outcome.isDone()) {
                Response<R> response = guardedResponseTo(call);
                ticket.end(response.state());
                outcome.complete(response);
            }
            ticket.end(CallState.FAILED);
            return false;
        });
    }

    private <R> Response<R> guardedResponseTo(PendingCall<R> call) {
        try {
            return responseTo(call);
        } catch (Throwable failure) {
            return call.request.failed(id(), failure.toString());
        }
    }

    private <R> Response<R> responseTo(PendingCall<R> call) {
        Reply reply = call.reply.join();
        if (reply == null) {
            client.roster.timedOut(id());
            return call.request.timedOut(id());
        }
        String aborted = abortReason;
        return aborted != null && !reply.executed()
                ? call.request.failed(id(), aborted)
                : call.request.answered(id(), reply, call.announced, limits);
    }
}
