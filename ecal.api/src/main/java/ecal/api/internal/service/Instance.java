package ecal.api.internal.service;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.service.MethodSignature;
import ecal.api.service.Response;
import ecal.api.service.ServerInstance;
import ecal.api.spi.CallChannel;
import ecal.api.spi.MalformedException;
import ecal.api.spi.Reply;
import ecal.api.spi.ServiceCarrier;
import java.io.IOException;
import java.net.InetAddress;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One server, as one client calls it. */
final class Instance implements ServerInstance, SingleCaller {
    private static final MethodSignature UNTYPED = MethodSignature.of("", DataType.NONE, DataType.NONE);

    private final NodeClient client;

    private final @Nullable InetAddress source;
    final ChannelPool pool;

    /** Its latest registration. */
    volatile ServiceRegistration server;

    Instance(NodeClient client, ServiceRegistration server, @Nullable InetAddress source) {
        this.client = client;
        this.server = server;
        this.source = source;
        pool = new ChannelPool(this, client.runtime, client.options());
    }

    @Override
    public EntityId id() {
        return server.id();
    }

    @Override
    public boolean isConnected() {
        return pool.endReason() == null;
    }

    @Override
    public NodeClient client() {
        return client;
    }

    @Override
    public <R> Response<R> run(Request<R> request) {
        return run(request, pool.request(request.nested()));
    }

    /** The place in the queue is taken at once, to keep the order. Only a call that has a channel costs a real thread. */
    @Override
    public <R> CompletableFuture<Response<R>> start(Request<R> request) {
        CompletableFuture<Response<R>> outcome = new CompletableFuture<>();
        ChannelPool.Ticket ticket = pool.request(request.nested());
        Executor workers = client.runtime.workers()::executeSurely;
        if (ticket.channel().isCompletedExceptionally()) {
            outcome.complete(run(request, ticket));
        } else if (ticket.channel().isDone()) {
            workers.execute(() -> outcome.complete(runGuarded(request, ticket)));
        } else {
            Thread.ofVirtual().name("ecal-call").start(() -> {
                Response<R> response = runGuarded(request, ticket);
                // A busy continuation would keep a carrier thread from the calls of other clients.
                workers.execute(() -> outcome.complete(response));
            });
        }
        return outcome;
    }

    /** Blocks. */
    CallChannel dial() throws IOException {
        ServiceEnvironment environment = client.environment;
        ServiceCarrier carrier = environment.carrier();
        boolean java = server.origin().isJava();
        if (client.runtime.identity().isAtHand(server)) {
            NodeServer own = environment.servers().get(id());
            if (own == null) {
                throw new IOException("it is closed");
            }
            return new InNodeChannel(own, client.id(), client.runtime);
        }
        if (carrier == null || (java && server.port() == 0)) {
            throw new IOException("calls between nodes need the module ecal.net at both ends");
        }
        if (server.port() == 0) {
            if (server.barePort() == 0) {
                throw new IOException("it announces no port");
            }
            return carrier.connectBare(id(), server.barePort(), source);
        }
        return carrier.connect(id(), server.port(), source, java ? client.id() : null);
    }

    /** The first channel stands. Called under the pool's lock. */
    void reached() {
        client.roster.join(this, id());
    }

    /** The pool has ended. Called once, under its lock. */
    void lost() {
        client.roster.leave(this);
    }

    @Override
    public String toString() {
        return "server " + id() + " of '" + server.name() + "'";
    }

    /** Nobody would see what another thread throws, and the future would never complete. */
    private <R> Response<R> runGuarded(Request<R> request, ChannelPool.Ticket ticket) {
        try {
            return run(request, ticket);
        } catch (Throwable failure) {
            return request.failed(id(), failure.toString());
        }
    }

    private <R> Response<R> run(Request<R> request, ChannelPool.Ticket ticket) {
        try {
            CallChannel channel = ticket.channel().get(request.deadline() - System.nanoTime(), TimeUnit.NANOSECONDS);
            if (request.deadline() - System.nanoTime() > 0
                    && !Thread.currentThread().isInterrupted()) {
                return exchange(request, channel);
            }
        } catch (ExecutionException e) {
            return request.failed(id(), Payloads.explain(Objects.requireNonNullElse(e.getCause(), e)));
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        } catch (TimeoutException _) {
            // The request is never sent.
        }
        pool.cancel(ticket);
        return unanswered(request);
    }

    private <R> Response<R> exchange(Request<R> request, CallChannel channel) {
        Limits limits = client.runtime.configuration().limits();
        MethodSignature served = server.signatureOf(request.method().name()).orElse(UNTYPED);
        String objection = request.objectionTo(served, server.origin().isJava(), limits);
        if (objection != null) {
            pool.giveBack(channel);
            return request.failed(id(), objection);
        }
        boolean inStep = false;
        Reply reply = null;
        try {
            if (channel.send(
                    request.method().name(),
                    CallType.requestOf(request.method()).told(),
                    request.payload(),
                    request.deadline())) {
                reply = channel.receive(request.deadline());
                inStep = true;
            }
        } catch (IOException e) {
            return request.failed(
                    id(), Objects.requireNonNullElse(pool.endReason(), "Connection closed: " + Payloads.explain(e)));
        } catch (MalformedException e) {
            return request.failed(id(), "The server's response is unusable: " + e.getMessage());
        } finally {
            if (!inStep || !channel.isReusable()) {
                pool.discard(channel);
            } else if (reply == null) {
                pool.drain(channel);
            } else {
                pool.giveBack(channel);
            }
        }
        return reply == null ? unanswered(request) : request.answered(id(), reply, served.responseType(), limits);
    }

    private <R> Response<R> unanswered(Request<R> request) {
        if (Thread.currentThread().isInterrupted()) {
            return request.interrupted(id());
        }
        client.roster.timedOut(id());
        return request.timedOut(id());
    }
}
