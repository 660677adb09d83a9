package ecal.api.internal.publish;

import ecal.api.pubsub.Loan;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A send that the program completes itself. It holds the {@link SendGate} until it ends. */
final class BufferLoan implements Loan {
    private final SendGate gate;
    private final SendPath path;
    private final PublisherState state;
    private final AtomicBoolean ended = new AtomicBoolean(true);

    private boolean holdsGate;
    /** Whether the program has yet to ask for a renewed buffer, and so can only have written into an earlier one. */
    private boolean unseen;

    private @Nullable PayloadBuffer buffer;
    /** Set if the message cannot be sent. The program still gets a buffer, and learns of it when it publishes. */
    private @Nullable SendResult refusal;

    /** Makes a loan that has ended, for {@link #renew} to start. */
    BufferLoan(SendGate gate, SendPath path, PublisherState state) {
        this.gate = gate;
        this.path = path;
        this.state = state;
    }

    @Override
    public Loan renew(long size) {
        close();
        path.checkSize(size);
        refusal = gate.enter();
        if (refusal == null) {
            refusal = gate.secure();
            if (refusal != null) {
                gate.leave();
            }
        }
        holdsGate = refusal == null;
        unseen = buffer != null && size > 0;
        buffer = holdsGate ? claim(size) : new PayloadBuffer(ReceiveBuffer.allocate(size));
        ended.set(false);
        return this;
    }

    private PayloadBuffer claim(long size) {
        boolean claimed = false;
        try {
            refusal = path.begin() ? path.awaitRoom(size) : SendResult.NO_SUBSCRIBERS;
            PayloadBuffer room = refusal == null ? path.claim(size) : path.stagingBuffer(size);
            room.overwrite(size);
            claimed = true;
            return room;
        } finally {
            if (!claimed) {
                path.abort();
                gate.leave();
            }
        }
    }

    @Override
    public MemorySegment buffer() {
        if (ended.get()) {
            throw endedError();
        }
        unseen = false;
        return Objects.requireNonNull(buffer).contents();
    }

    @Override
    public SendResult publish() {
        return publish(SendOptions.defaults());
    }

    @Override
    public SendResult publish(SendOptions options) {
        Objects.requireNonNull(options, "options");
        if (holdsGate) {
            gate.checkThread();
        }
        if (unseen && !ended.get()) {
            close();
            throw new IllegalStateException("A renewed loan has another buffer, which was never filled;"
                    + " call buffer() after each renew, and rewrap a struct's writer");
        }
        if (ended.getAndSet(true)) {
            throw endedError();
        }
        try {
            if (refusal != null && (refusal != SendResult.NO_SUBSCRIBERS || !state.isOpen())) {
                return state.isOpen() ? refusal : SendResult.CLOSED;
            }
            state.patience().allow(state.plan().sendTimeoutNanos);
            // A subscriber that has connected during the loan was promised the next message.
            PayloadBuffer filled = Objects.requireNonNull(buffer);
            return refusal == null ? path.commit(filled, options) : path.forward(filled.contents(), options);
        } finally {
            leave();
        }
    }

    @Override
    public void close() {
        if (!ended.get() && !ended.getAndSet(true)) {
            try {
                if (refusal == null) {
                    path.abort();
                }
            } finally {
                leave();
            }
        }
    }

    private void leave() {
        if (holdsGate) {
            gate.leave();
        }
    }

    private static IllegalStateException endedError() {
        return new IllegalStateException("This loan was already published or closed; take a new one, or renew it");
    }
}
