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
    private final @Nullable SendGate gate;
    private final SendPath path;
    private final PublisherState state;
    private final PayloadBuffer buffer;
    /** Set if the message cannot be sent. The program still gets a buffer, and learns of it when it publishes. */
    private final @Nullable SendResult refusal;

    private final AtomicBoolean ended = new AtomicBoolean();

    private BufferLoan(
            @Nullable SendGate gate,
            SendPath path,
            PublisherState state,
            PayloadBuffer buffer,
            @Nullable SendResult refusal) {
        this.state = state;
        this.gate = gate;
        this.path = path;
        this.buffer = buffer;
        this.refusal = refusal;
    }

    static Loan take(SendGate gate, SendPath path, PublisherState state, long size) {
        path.checkSize(size);
        SendResult shutOut = gate.enter();
        if (shutOut == null) {
            shutOut = gate.secure();
            if (shutOut != null) {
                gate.leave();
            }
        }
        if (shutOut != null) {
            return new BufferLoan(null, path, state, new PayloadBuffer(ReceiveBuffer.allocate(size)), shutOut);
        }
        Loan loan = null;
        try {
            SendResult refusal = path.begin() ? path.awaitRoom(size) : SendResult.NO_SUBSCRIBERS;
            PayloadBuffer buffer = refusal == null ? path.claim(size) : path.stagingBuffer(size);
            buffer.overwrite(size);
            loan = new BufferLoan(gate, path, state, buffer, refusal);
            return loan;
        } finally {
            if (loan == null) {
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
        return buffer.contents();
    }

    @Override
    public SendResult publish() {
        return publish(SendOptions.defaults());
    }

    @Override
    public SendResult publish(SendOptions options) {
        Objects.requireNonNull(options, "options");
        if (gate != null) {
            gate.checkThread();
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
            return refusal == null ? path.commit(buffer, options) : path.forward(buffer.contents(), options);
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
        if (gate != null) {
            gate.leave();
        }
    }

    private static IllegalStateException endedError() {
        return new IllegalStateException("This loan was already published or closed; take a new one");
    }
}
