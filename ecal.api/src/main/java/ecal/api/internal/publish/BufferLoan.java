package ecal.api.internal.publish;

import ecal.api.codec.PayloadWriter;
import ecal.api.internal.runtime.OpenLoans;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A send that the program completes itself. It has the publisher's turn until it ends. */
final class BufferLoan implements Loan, OpenLoans.Member {
    private final Sender<?> sender;
    private final AtomicBoolean ended = new AtomicBoolean(true);
    private final WeakReference<OpenLoans.Member> self = new WeakReference<>(this);

    /** Tells the writers on the buffer of the end. */
    private final List<Consumer<MemorySegment>> writers = new ArrayList<>(1);

    private boolean hasTurn;
    /** Whether the program has yet to ask for a renewed buffer, and so can only have written into an earlier one. */
    private boolean unseen;

    private @Nullable PayloadBuffer buffer;
    /** Set if the message cannot be sent. The program still gets a buffer, and learns of it when it publishes. */
    private @Nullable SendResult refusal;

    /** Makes a loan that has ended, for {@link #renew} to start. */
    BufferLoan(Sender<?> sender) {
        this.sender = sender;
    }

    @Override
    public Loan renew(long size) {
        close();
        sender.checkLoan(size);
        hasTurn = sender.turn.tryEnter() || sender.awaitTurn();
        refusal = hasTurn ? null : sender.refuseTurn();
        unseen = buffer != null && size > 0;
        buffer = hasTurn ? claim(size) : new PayloadBuffer(ReceiveBuffer.allocate(size));
        ended.set(false);
        return this;
    }

    private PayloadBuffer claim(long size) {
        boolean claimed = false;
        try {
            refusal = sender.awaitRoom(size, SendOptions.defaults()) ? null : sender.refusal();
            PayloadBuffer room = refusal == null ? sender.claim(size) : sender.stagingBuffer(size);
            sender.prepareLoan(room.overwrite(size));
            claimed = true;
            return room;
        } finally {
            if (!claimed) {
                sender.abort();
                sender.leave(sender.turn);
            }
        }
    }

    @Override
    public MemorySegment buffer() {
        if (ended.get()) {
            throw endedError();
        }
        unseen = false;
        OpenLoans.add(self);
        return Objects.requireNonNull(buffer).contents();
    }

    @Override
    public SendResult publish() {
        return publish(SendOptions.defaults());
    }

    @Override
    public SendResult publish(SendOptions options) {
        Objects.requireNonNull(options, "options");
        if (hasTurn) {
            sender.turn.checkThread();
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
            endWriters();
            if (refusal != null && refusal != SendResult.NO_SUBSCRIBERS) {
                SendResult result = sender.isOpen() ? refusal : SendResult.CLOSED;
                return hasTurn ? sender.counters.count(result) : result;
            }
            sender.renewPatience();

            // A subscriber that has connected during the loan was promised the next message.
            PayloadBuffer filled = Objects.requireNonNull(buffer);
            return refusal == null ? sender.complete(filled, options) : sender.forward(filled.contents(), options);
        } finally {
            leave();
        }
    }

    @Override
    public void close() {
        if (!ended.get() && !ended.getAndSet(true)) {
            try {
                endWriters();
                if (refusal == null) {
                    sender.abort();
                }
            } finally {
                leave();
            }
        }
    }

    @Override
    public boolean isOpen() {
        return !ended.get();
    }

    @Override
    @SuppressWarnings({"ReferenceEquality", "MemorySegmentReferenceEquality"}) // An equal segment may be a part of it.
    public void admit(MemorySegment wrapped, PayloadWriter writer, Consumer<MemorySegment> onEnd) {
        if (buffer != null && wrapped == buffer.contents()) {
            sender.checkWriter(writer);
            writers.add(onEnd);
        }
    }

    private void endWriters() {
        while (!writers.isEmpty()) {
            writers.removeLast().accept(Objects.requireNonNull(buffer).contents());
        }
    }

    private void leave() {
        if (hasTurn) {
            sender.leave(sender.turn);
        }
    }

    private static IllegalStateException endedError() {
        return new IllegalStateException("This loan was already published or closed; take a new one, or renew it");
    }
}
