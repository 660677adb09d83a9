package ecal.api.internal.publish;

import ecal.api.codec.PayloadWriter;
import ecal.api.core.EcalException;
import ecal.api.internal.runtime.Mishap;
import ecal.api.internal.runtime.NodeClock;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.trace.Trace;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.spi.DirectOutlet;
import ecal.api.spi.InPlaceOutlet;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Produces a message once, in shared memory if a subscriber reads that, hands it to every layer in use, and checks a
 * promise with each subscriber. Only the thread that holds the {@link SendGate} calls it.
 */
@SuppressWarnings("ReferenceEquality") // Plans and outlets are told apart by identity.
final class SendPath {
    private final NodeRuntime runtime;
    private final PublisherState state;
    private final SendGate gate;
    private final Consumer<Leg> fixStart;
    private final NodeClock time;
    private final MessageHeader header;
    private final long sizeLimit;
    private Plan plan;
    /** The plan's direct outlet, for as long as all has gone well with it. */
    private @Nullable DirectOutlet direct;

    private PayloadBuffer staging = new PayloadBuffer(MemorySegment.NULL);

    private long oldestTrusted;

    SendPath(NodeRuntime runtime, PublisherState state, SendGate gate, Consumer<Leg> fixStart) {
        this.gate = gate;
        this.fixStart = fixStart;
        time = runtime.clock();
        this.runtime = runtime;
        this.state = state;
        plan = state.plan();
        header = new MessageHeader(state.id().number());
        sizeLimit = runtime.configuration().limits().messageBytes();
    }

    /** Starts a send, and returns whether anyone would get it. */
    boolean begin() {
        state.countSendCall();
        return state.plan().hasOutlets();
    }

    /**
     * Completes a send.
     *
     * @param mayUpdate whether the writer is the program's own, and so knows its previous message
     */
    SendResult send(PayloadWriter writer, boolean mayUpdate, SendOptions options) {
        try {
            long size = checkSize(writer.size());
            DirectOutlet outlet = directFor(size, options);
            SendResult refusal = outlet != null ? null : awaitRoom(size);
            if (refusal != null) {
                return refusal;
            }
            PayloadBuffer buffer = claim(size);
            if (!write(writer, size, mayUpdate, buffer)) {
                return SendResult.CANCELLED;
            }
            return outlet != null && plan == state.plan()
                    ? append(outlet, buffer.contents(), options)
                    : commit(buffer, options);
        } catch (InternalError e) {
            throw new EcalException(
                    "Cannot send on topic '" + state.topic() + "': a file in shared memory was cut short while in use",
                    e);
        }
    }

    /** Any other segment could fail half way, which only a buffer lets a layer take back. */
    static boolean canForward(MemorySegment payload) {
        return payload.isNative() && payload.scope().isAlive() && payload.isAccessibleBy(Thread.currentThread());
    }

    /** Completes a send whose payload exists already. */
    SendResult forward(MemorySegment payload, SendOptions options) {
        long size = checkSize(payload.byteSize());
        DirectOutlet outlet = directFor(size, options);
        if (outlet != null) {
            return append(outlet, payload, options);
        }
        SendResult refusal = awaitRoom(size);
        return refusal != null ? refusal : publish(payload, null, options);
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

    /** Takes up the present plan, and returns null once all its outlets have room; or else why there is no send. */
    @Nullable
    SendResult awaitRoom(long size) {
        direct = null;
        SendResult refusal = gate.secure();
        if (refusal != null) {
            return refusal;
        }
        Trace.Span wait = Trace.sendWaits(state.topic(), "room");
        try {
            do {
                if (plan != state.plan()) {
                    plan = state.plan();
                    for (Leg leg : plan.legs) {
                        fixStart.accept(leg);
                    }
                }
                for (Outlet outlet : plan.outlets) {
                    if (!outlet.awaitRoom(size, plan.options)) {
                        return state.isOpen() ? SendResult.TIMED_OUT : SendResult.CLOSED;
                    }
                }
            } while (plan != state.plan());
            return plan.hasOutlets() ? null : SendResult.NO_SUBSCRIBERS;
        } catch (EcalException e) {
            if (!state.isOpen()) {
                // A close has removed the files under this send.
                return SendResult.CLOSED;
            }
            throw new EcalException(
                    "Cannot send " + size + " bytes on topic '" + state.topic() + "': " + e.getMessage(), e);
        } finally {
            Trace.finish(wait);
        }
    }

    PayloadBuffer claim(long size) {
        return plan.primary != null ? plan.primary.claim(size) : stagingBuffer(size);
    }

    /** Private memory, for a message that no layer lets us produce in place. */
    PayloadBuffer stagingBuffer(long size) {
        if (staging.capacity() < size) {
            staging = new PayloadBuffer(ReceiveBuffer.allocate(size + Math.min(staging.capacity() / 2, 1 << 20)));
        }
        return staging;
    }

    void abort() {
        oldestTrusted = state.sendCalls() + 1;
        if (plan.primary != null) {
            plan.primary.abort();
        }
    }

    SendResult commit(PayloadBuffer buffer, SendOptions options) {
        if (!state.isOpen()) {
            abort();
            return SendResult.CLOSED;
        }
        if (plan == state.plan()) {
            return publish(buffer.contents(), plan.primary, options);
        }
        // While the message was produced, the options changed or a subscriber connected that was promised the next one.
        MemorySegment payload;
        try {
            payload = ReceiveBuffer.allocate(buffer.size()).copyFrom(buffer.contents());
        } finally {
            abort();
        }
        return forward(payload, options);
    }

    private boolean write(PayloadWriter writer, long size, boolean mayUpdate, PayloadBuffer buffer) {
        boolean written = false;
        try {
            written = (mayUpdate && plan.zeroCopy)
                    ? buffer.update(writer, size, state.sendCalls(), oldestTrusted)
                    : writer.writeFull(buffer.overwrite(size));
            return written;
        } finally {
            if (!written) {
                abort();
            }
        }
    }

    /** The one guard of a direct send: nothing has changed, and there is room. */
    private @Nullable DirectOutlet directFor(long size, SendOptions options) {
        DirectOutlet outlet = direct;
        return outlet != null
                        && plan == state.plan()
                        && options.acknowledgeTimeout().isEmpty()
                        && outlet.hasRoom(size)
                ? outlet
                : null;
    }

    private SendResult append(DirectOutlet outlet, MemorySegment payload, SendOptions options) {
        long clock = state.clock() + 1;
        long filterId = options.filterId().orElse(plan.filterId);
        long micros = timeOf(options);
        boolean calm;
        try {
            calm = outlet.append(payload, clock, micros, filterId);
        } catch (Throwable failure) {
            if (!state.isOpen()) {
                return SendResult.CLOSED;
            }
            state.recordMessage(clock, payload.byteSize(), filterId);
            direct = null;
            report(failure);
            return SendResult.NOT_ACKNOWLEDGED;
        }
        state.recordMessage(clock, payload.byteSize(), filterId);
        return calm && plan == state.plan() ? SendResult.SENT : lookAfter(outlet);
    }

    /** The header still is that of an earlier message, whose promise was the same. */
    private SendResult lookAfter(DirectOutlet outlet) {
        if (outlet.isInOrder() && (!plan.reliable || (state.isOpen() && confirm()))) {
            return SendResult.SENT;
        }
        direct = null;
        return SendResult.NOT_ACKNOWLEDGED;
    }

    private long timeOf(SendOptions options) {
        return options.timeMicros().isPresent() ? options.timeMicros().getAsLong() : time.micros();
    }

    /** From here on some subscriber may have the message, so a failure shows in the result and is not thrown. */
    private SendResult publish(MemorySegment payload, @Nullable InPlaceOutlet holder, SendOptions options) {
        stamp(options, payload.byteSize());
        state.recordMessage(header.clock(), header.size(), header.filterId());
        boolean taken = true;
        for (Outlet outlet : plan.outlets) {
            try {
                taken &= (holder != null && outlet == holder) ? holder.commit(header) : outlet.publish(header, payload);
            } catch (Throwable failure) {
                taken = false;
                report(failure);
            }
        }
        boolean confirmed = !header.isPromised() || confirm();
        if (!taken || !confirmed) {
            return SendResult.NOT_ACKNOWLEDGED;
        }
        direct = header.acknowledgeNanos() == 0 && state.isOpen() ? plan.direct : null;
        return SendResult.SENT;
    }

    private void stamp(SendOptions options, long size) {
        Optional<Duration> acknowledge = options.acknowledgeTimeout();
        header.set(
                size,
                state.clock() + 1,
                timeOf(options),
                options.filterId().orElse(plan.filterId),
                acknowledge.isPresent() ? Waiting.nanos(acknowledge.get()) : plan.acknowledgeNanos,
                plan.reliable);
    }

    private boolean confirm() {
        if (header.acknowledgeNanos() > 0) {
            state.patience().allow(header.acknowledgeNanos());
        }
        Trace.Span wait = Trace.sendWaits(state.topic(), "confirmation");
        try {
            boolean all = true;
            for (Leg leg : plan.legs) {
                all &= leg.confirm(header);
            }
            return all;
        } catch (Throwable failure) {
            report(failure);
            return false;
        } finally {
            Trace.finish(wait);
        }
    }

    private void report(Throwable failure) {
        Mishap.report(runtime, "A layer of topic '", state.topic(), "' lost a message: ", failure);
    }
}
