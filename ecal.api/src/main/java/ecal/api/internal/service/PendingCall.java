package ecal.api.internal.service;

import ecal.api.core.DataType;
import ecal.api.spi.CallLine;
import ecal.api.spi.Reply;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A call to one server, until it has its outcome. The first of a reply, the deadline and a cancellation decides that. */
final class PendingCall<R> implements CallLine.Exchange {
    /** Its place in the {@link CallQueue}, whose lock guards it. */
    enum Place {
        NONE,
        WAITING,
        UNDER_WAY
    }

    final Request<R> request;
    final long size;
    /** The type of a response that tells none. */
    final DataType announced;
    /** Null if the call was given up. No code of the program's depends on it. */
    final CompletableFuture<@Nullable Reply> reply = new CompletableFuture<>();

    Place place = Place.NONE;
    volatile @Nullable Future<?> alarm;

    private final Consumer<PendingCall<?>> onEnd;

    PendingCall(Request<R> request, DataType announced, Consumer<PendingCall<?>> onEnd) {

        this.request = request;
        this.announced = announced;

        this.onEnd = onEnd;
        size = request.payload().remaining();
    }

    @Override
    public String method() {
        return request.method().name();
    }

    @Override
    public DataType type() {
        return CallType.requestOf(request.method()).told();
    }

    @Override
    public ByteBuffer payload() {
        return request.payload();
    }

    @Override
    public long deadline() {
        return request.deadline();
    }

    @Override
    public void end(@Nullable Reply answer) {
        onEnd.accept(this);
        reply.complete(answer);
    }

    @Override
    public boolean isOver() {
        return reply.isDone();
    }
}
