package ecal.api.internal.publish;

import ecal.api.codec.PayloadWriter;
import ecal.api.core.EcalException;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.spi.InPlaceOutlet;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;

/**
 * Produces a message once, in shared memory if a subscriber reads that, and hands it to every layer in use. Only the
 * thread that holds the {@link SendGate} calls it.
 */
final class SendPath {
    private final NodeRuntime runtime;
    private final PublisherState state;
    private final MessageHeader header;
    private final long sizeLimit;
    private Targets targets = Targets.NONE;
    private PayloadBuffer staging = new PayloadBuffer(MemorySegment.NULL);
    private long sendNumber;
    private long oldestTrusted;

    SendPath(NodeRuntime runtime, PublisherState state) {
        this.runtime = runtime;
        this.state = state;
        header = new MessageHeader(state.id().number());
        sizeLimit = runtime.configuration().limits().messageBytes();
    }

    /** Starts a send, and returns whether anyone would get it. */
    boolean begin() {
        sendNumber = state.countSendCall();
        return findTargets();
    }

    /** Looks again who would get the message. No buffer may be claimed. */
    @SuppressWarnings("ReferenceEquality") // Skips the collector's barrier on a store that changes nothing.
    boolean findTargets() {
        Targets current = state.targets();
        if (targets != current) {
            targets = current;
        }
        return current != Targets.NONE;
    }

    /**
     * Completes a send.
     *
     * @param mayUpdate whether the writer is the program's own, and so knows its previous message
     */
    SendResult send(PayloadWriter writer, boolean mayUpdate, SendOptions options) {
        try {
            return write(writer, mayUpdate, options);
        } catch (InternalError e) {
            throw cutShort(e);
        }
    }

    /** Whether a payload that exists already can go straight to its only layer, with no buffer in between. */
    boolean canForward(MemorySegment payload) {
        // Any other segment could fail half way, which only a buffer lets a layer take back.
        return targets.sole != null
                && payload.isNative()
                && payload.scope().isAlive()
                && payload.isAccessibleBy(Thread.currentThread());
    }

    SendResult forward(MemorySegment payload, SendOptions options) {
        try {
            if (!awaitRoom(checkSize(payload.byteSize()))) {
                return failure(SendResult.TIMED_OUT);
            }
            stamp(options, payload.byteSize());
            Objects.requireNonNull(targets.sole).publish(header, payload);
        } catch (InternalError e) {
            throw cutShort(e);
        }
        state.recordMessage(header);
        return header.acknowledgeNanos() == 0 ? SendResult.SENT : awaitAcknowledgements();
    }

    private EcalException cutShort(InternalError cause) {
        return new EcalException(
                "Cannot send on topic '" + state.topic() + "': a file in shared memory was cut short while in use",
                cause);
    }

    private SendResult write(PayloadWriter writer, boolean mayUpdate, SendOptions options) {
        long size = checkSize(writer.size());
        if (!awaitRoom(size)) {
            return failure(SendResult.TIMED_OUT);
        }
        PayloadBuffer buffer = claim(size);
        boolean written = false;
        try {
            written = (mayUpdate && state.settings().zeroCopy())
                    ? buffer.update(writer, size, sendNumber, oldestTrusted)
                    : writer.writeFull(buffer.overwrite(size));
        } finally {
            if (!written) {
                abort();
            }
        }
        return written ? commit(buffer, options) : SendResult.CANCELLED;
    }

    long checkSize(long size) {
        if (size < 0) {
            throw new IllegalArgumentException("A message's size must not be negative, but is " + size);
        }
        if (size > sizeLimit) {
            throw new EcalException("Cannot send " + size + " bytes on topic '" + state.topic()
                    + "': java.limits.message_bytes is " + sizeLimit);
        }
        return size;
    }

    boolean awaitRoom(long size) {
        long timeout = state.settings().sendTimeoutNanos();
        try {
            Outlet sole = targets.sole;
            if (sole != null) {
                return sole.awaitRoom(size, timeout);
            }
            for (Outlet outlet : targets.all) {
                if (!outlet.awaitRoom(size, timeout)) {
                    return false;
                }
            }
            return true;
        } catch (EcalException e) {
            if (state.isOpen()) {
                throw e;
            }
            // A close has removed the files under this send.
            return false;
        }
    }

    PayloadBuffer claim(long size) {
        InPlaceOutlet primary = targets.primary;
        return primary != null ? primary.claim(size) : stagingBuffer(size);
    }

    /** Private memory, for a message that no layer lets us produce in place. */
    PayloadBuffer stagingBuffer(long size) {
        if (staging.capacity() < size) {
            staging = new PayloadBuffer(ReceiveBuffer.allocate(size + Math.min(staging.capacity() / 2, 1 << 20)));
        }
        return staging;
    }

    void abort() {
        oldestTrusted = sendNumber + 1;
        if (targets.primary != null) {
            targets.primary.abort();
        }
    }

    SendResult commit(PayloadBuffer buffer, SendOptions options) {
        if (!state.isOpen()) {
            abort();
            return SendResult.CLOSED;
        }
        stamp(options, buffer.size());
        state.recordMessage(header);
        InPlaceOutlet primary = targets.primary;
        if (primary != null) {
            primary.commit(header);
        }
        if (primary == null || targets.sole == null) {
            copyToOthers(buffer.contents());
        }
        return header.acknowledgeNanos() == 0 ? SendResult.SENT : awaitAcknowledgements();
    }

    /** Why a send that had to give up did so. */
    SendResult failure(SendResult whileOpen) {
        return state.isOpen() ? whileOpen : SendResult.CLOSED;
    }

    private void stamp(SendOptions options, long size) {
        PublisherState.Settings settings = state.settings();
        Optional<Duration> acknowledge = options.acknowledgeTimeout();
        header.set(
                size,
                state.clock() + 1,
                options.timeMicros().isPresent()
                        ? options.timeMicros().getAsLong()
                        : runtime.clock().micros(),
                options.filterId().orElse(settings.filterId()),
                acknowledge.isPresent() ? Waiting.nanos(acknowledge.get()) : settings.acknowledgeNanos());
    }

    @SuppressWarnings("ReferenceEquality")
    private void copyToOthers(MemorySegment payload) {
        for (Outlet outlet : targets.all) {
            if (outlet != targets.primary) {
                try {
                    outlet.publish(header, payload);
                } catch (EcalException e) {
                    // Other layers may have the message already, so the send as a whole has not failed.
                    runtime.report(e);
                }
            }
        }
    }

    private SendResult awaitAcknowledgements() {
        long deadline = System.nanoTime() + header.acknowledgeNanos();
        boolean all = true;
        for (Outlet outlet : targets.all) {
            all &= outlet.awaitAcknowledgement(deadline);
        }
        return all ? SendResult.SENT : SendResult.NOT_ACKNOWLEDGED;
    }
}
