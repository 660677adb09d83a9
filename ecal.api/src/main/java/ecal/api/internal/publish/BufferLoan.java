package ecal.api.internal.publish;

import ecal.api.codec.Codec;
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
    private final PayloadBuffer buffer;
    /** Set if the message cannot be sent. The program still gets a buffer, and learns of it when it publishes. */
    private final @Nullable SendResult refusal;

    private final AtomicBoolean ended = new AtomicBoolean();

    private BufferLoan(@Nullable SendGate gate, SendPath path, PayloadBuffer buffer, @Nullable SendResult refusal) {
        this.gate = gate;
        this.path = path;
        this.buffer = buffer;
        this.refusal = refusal;
    }

    static Loan take(SendGate gate, SendPath path, long size) {
        path.checkSize(size);
        if (!gate.enter()) {
            return new BufferLoan(null, path, new PayloadBuffer(ReceiveBuffer.allocate(size)), SendResult.CLOSED);
        }
        Loan loan = null;
        try {
            SendResult refusal = null;
            if (!path.begin()) {
                refusal = SendResult.NO_SUBSCRIBERS;
            } else if (!path.awaitRoom(size)) {
                refusal = SendResult.TIMED_OUT;
            }
            PayloadBuffer buffer = refusal == null ? path.claim(size) : path.stagingBuffer(size);
            buffer.overwrite(size);
            loan = new BufferLoan(gate, path, buffer, refusal);
            return loan;
        } finally {
            if (loan == null) {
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
        if (ended.getAndSet(true)) {
            throw endedError();
        }
        try {
            if (refusal == SendResult.NO_SUBSCRIBERS && path.findTargets()) {
                // A subscriber has connected during the loan, and was promised the next message.
                return path.send(Codec.segment().encode(buffer.contents()), false, options);
            }
            return refusal == null ? path.commit(buffer, options) : path.failure(refusal);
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
