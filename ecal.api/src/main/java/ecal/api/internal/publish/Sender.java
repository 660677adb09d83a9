package ecal.api.internal.publish;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.PublisherOptions;
import ecal.api.core.EcalException;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.Role;
import ecal.api.internal.runtime.Mishap;
import ecal.api.internal.runtime.NodeClock;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.runtime.WriterCheck;
import ecal.api.internal.topic.NodeEndpoint;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.internal.trace.Trace;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import ecal.api.spi.Patience;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The sending half of a publisher. A send enters the turn, awaits room in the plan's outlet, has the payload produced
 * unless it exists, commits it, and has a promise confirmed.
 */
@SuppressWarnings("ReferenceEquality") // Plans and options are told apart by identity.
abstract sealed class Sender<T> extends NodeEndpoint implements Publisher<T> permits NodePublisher {
    /** However short the send timeout, senders that merely take turns must not fail each other. */
    private static final long SHORTEST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** Three packets. The loss of any one loses a message. */
    private static final int LARGEST_FOR_UDP = 4096;

    private static final SendOptions UNAPPLIED = SendOptions.defaults().filterId(0);
    private static final long CLOSE_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** For the rate, how many more sends note their time. The JIT must see some, or it would later start over at the next. */
    int toTime = 400;

    final Turn turn;
    final Chores chores;
    final History history;
    final MessageHeader header;

    /** The deadline of the send under way. */
    final Patience patience = new Patience(this::isOpen, this::beginWait);

    /** Discovery replaces it, and the sender takes it up. */
    volatile Plan latest;

    /** Set when subscribers may have heard of the close, and stop reading. */
    volatile boolean withdrawn;

    /** Whether a message has needed TCP. All later ones then take that way too, which keeps their order. */
    volatile boolean outgrewUdp;

    private final Function<T, PayloadWriter> encoder;
    private final boolean sendsSegments;
    private final @Nullable WriterCheck writerCheck;
    private final NodeClock clock;

    private final long sizeLimit;
    private final Repeater repeater;

    // For whoever has the turn.
    private Plan plan;

    private Outlet outlet = Plan.Refusal.NOBODY;

    /** The options that the header follows, and whether they leave the time to us. */
    private SendOptions applied = UNAPPLIED;

    private boolean stamps;

    /** Whether the values are segments, and the outlet needs no help with one that fails. */
    private boolean forwardsAll;

    private PayloadBuffer staging = new PayloadBuffer(MemorySegment.NULL);

    private Trace.@Nullable Span wait;
    private boolean confirming;

    /** The sends that were admitted and published nothing. With the clock, they number all attempts. */
    private long unsent;

    private long oldestTrusted;

    Sender(TopicEnvironment node, String topic, Codec<T> codec, PublisherOptions options) {
        super(node, Role.PUBLISHER, topic);
        encoder = codec.newEncoder();
        sendsSegments = encoder.getClass() == Codec.segment().newEncoder().getClass();
        writerCheck = codec instanceof WriterCheck check ? check : null;
        clock = runtime.clock();
        sizeLimit = runtime.configuration().limits().messageBytes();
        header = new MessageHeader(id().number(), this::confirm);
        repeater = new Repeater(this);
        history = new History(options.history(), runtime.workers());
        turn = newTurn(options.singleThreaded(), "send on topic");
        chores = new Chores(
                turn,
                this::catchUp,
                failure -> Mishap.report(runtime, "The publisher of '", topic, "' failed in its upkeep: ", failure));
        plan = new Plan(options, 0, List.of(), List.of(), this::reportLoss);
        latest = plan;
    }

    @Override
    public final SendResult send(T value) {
        return send(value, SendOptions.defaults());
    }

    @Override
    public final SendResult send(T value, SendOptions options) {
        Objects.requireNonNull(value, "value");
        Objects.requireNonNull(options, "options");
        Turn own = turn;
        if (!own.tryEnter() && !awaitTurn()) {
            return refuseTurn();
        }
        try {
            if (forwardsAll || (sendsSegments && canForward((MemorySegment) value))) {
                return forward((MemorySegment) value, options);
            }
            return outlet instanceof Plan.Refusal ? refuse() : produce(encoder.apply(value), false, options);
        } finally {
            leave(own);
        }
    }

    @Override
    public final SendResult send(PayloadWriter writer) {
        return send(writer, SendOptions.defaults());
    }

    @Override
    public final SendResult send(PayloadWriter writer, SendOptions options) {
        Objects.requireNonNull(writer, "writer");
        Objects.requireNonNull(options, "options");
        checkWriter(writer);
        if (!turn.tryEnter() && !awaitTurn()) {
            return refuseTurn();
        }
        try {
            return outlet instanceof Plan.Refusal ? refuse() : produce(writer, true, options);
        } finally {
            leave(turn);
        }
    }

    @Override
    public final boolean isOpen() {
        return latest.outlet != Plan.Refusal.CLOSED;
    }

    /** Any other segment could fail half way, which only a buffer lets a layer take back. */
    private static boolean canForward(MemorySegment payload) {
        return payload.isNative() && payload.scope().isAlive() && payload.isAccessibleBy(Thread.currentThread());
    }

    /** Sends a payload that exists already. */
    final SendResult forward(MemorySegment payload, SendOptions options) {
        return awaitRoom(payload.byteSize(), options) ? commit(payload, options) : refuse();
    }

    /** With {@code mayUpdate}, the writer is the program's own, and so knows its previous message. */
    private SendResult produce(PayloadWriter writer, boolean mayUpdate, SendOptions options) {
        long size = writer.size();
        if (!awaitRoom(size, options)) {
            return refuse();
        }
        PayloadBuffer buffer;
        boolean written = false;
        try {
            buffer = claim(size);
            written = (mayUpdate && plan.zeroCopy)
                    ? buffer.update(writer, size, attempts() + 1, oldestTrusted)
                    : writer.writeFull(buffer.overwrite(size));
        } catch (InternalError e) {
            throw failure(size, "a file in shared memory was cut short while in use", e);
        } finally {
            if (!written) {
                abort();
            }
        }
        return written ? complete(buffer, options) : counters.count(SendResult.CANCELLED);
    }

    /** Starts over with each new plan, within the one deadline. */
    final boolean awaitRoom(long size, SendOptions options) {
        if (Long.compareUnsigned(size, sizeLimit) > 0) {
            checkSize(size);
        }
        return (plan == latest && outlet.hasRoom(size)) || makeRoom(size, options);
    }

    private boolean makeRoom(long size, SendOptions options) {
        try {
            boolean room;
            do {
                if (latest.usesUdp
                        && !outgrewUdp
                        && (size > LARGEST_FOR_UDP
                                || options.acknowledgeTimeout()
                                        .orElse(Duration.ZERO)
                                        .isPositive())) {
                    leaveUdp();
                }
                follow();
                repeater.pay();
                room = outlet.awaitRoom(size, plan.options);
            } while (plan != latest);
            return room;
        } catch (EcalException | InternalError e) {
            if (isOpen()) {
                throw failure(size, e.getMessage(), e);
            }
            // A close has removed the files under this send.
            return false;
        }
    }

    final PayloadBuffer claim(long size) {
        PayloadBuffer buffer = outlet.claim(size);
        return buffer != null ? buffer : stagingBuffer(size);
    }

    /** Private memory, for a message that no layer lets us produce in place. */
    final PayloadBuffer stagingBuffer(long size) {
        if (staging.capacity() < size) {
            staging = new PayloadBuffer(ReceiveBuffer.allocate(size + Math.min(staging.capacity() / 2, 1 << 20)));
        }
        return staging;
    }

    final void abort() {
        unsent++;
        oldestTrusted = attempts() + 1;
        outlet.abort();
    }

    /** Sends a claimed buffer. */
    final SendResult complete(PayloadBuffer buffer, SendOptions options) {
        if (plan == latest) {
            return commit(buffer.contents(), options);
        }
        // While the message was produced, the options changed or a subscriber connected that was promised the next one.
        MemorySegment payload;
        try {
            payload = isOpen() ? ReceiveBuffer.allocate(buffer.size()).copyFrom(buffer.contents()) : MemorySegment.NULL;
        } finally {
            abort();
        }
        return forward(payload, options);
    }

    /** From here on some subscriber may have the message, so a failure shows in the result and is not thrown. */
    private SendResult commit(MemorySegment payload, SendOptions options) {
        Outlet target = outlet;
        if (options != applied) {
            apply(options);
        }
        MessageHeader next = header;
        if (stamps) {
            next.timeMicros = clock.micros();
        }
        long size = payload.byteSize();
        counters.messages = ++next.clock;
        counters.lastSize = size;
        counters.bytes += size;
        try {
            if (target.commit(next, payload) && target.confirm(next)) {
                return SendResult.SENT;
            }
        } catch (Throwable failure) {
            if (target.isAtomic() && !(payload.scope().isAlive() && payload.isAccessibleBy(Thread.currentThread()))) {
                counters.messages = --next.clock;
                counters.bytes -= size;
                abort();
                throw failure;
            }
            reportLoss(failure);
        }
        return unconfirmed();
    }

    private void apply(SendOptions options) {
        long filterId = options.filterId().orElse(plan.filterId);
        long acknowledgeNanos = options.acknowledgeTimeout().isEmpty()
                ? plan.acknowledgeNanos
                : Waiting.nanos(options.acknowledgeTimeout().get());
        if (applied == UNAPPLIED || filterId != header.filterId || acknowledgeNanos != header.acknowledgeNanos) {
            header.setTerms(filterId, plan.type, acknowledgeNanos, plan.reliable);
            outlet.reconsider();
        }
        header.timeMicros = options.timeMicros().orElse(0);
        stamps = options.timeMicros().isEmpty();
        applied = options;
    }

    /** Asks each subscriber's layer whether the promise of the last message holds. */
    private boolean confirm() {
        if (!header.promised) {
            return true;
        }
        if (header.acknowledgeNanos > 0) {
            patience.allow(header.acknowledgeNanos);
            chores.remind();
        }
        endWait();
        confirming = true;
        try {
            boolean all = true;
            for (Leg leg : plan.legs) {
                all &= leg.confirm(header);
            }
            return all && (header.acknowledgeNanos > 0 || !withdrawn);
        } finally {
            endWait();
            confirming = false;
        }
    }

    private SendResult unconfirmed() {
        // The message may have left a gap, and a subscriber may have gone.
        applied = UNAPPLIED;
        tidySoon();
        return counters.count(SendResult.NOT_ACKNOWLEDGED);
    }

    /** Counts a send that found no subscriber or no room, and says which. */
    private SendResult refuse() {
        unsent++;
        return counters.count(refusal());
    }

    /** Somebody may have taken our attempt for a send, and left us a chore. */
    final SendResult refuseTurn() {
        chores.runIfIdle();
        return counters.count(isOpen() ? SendResult.TIMED_OUT : SendResult.CLOSED);
    }

    /** Why {@link #awaitRoom} has failed. */
    final SendResult refusal() {
        if (!isOpen()) {
            return SendResult.CLOSED;
        }
        return outlet == Plan.Refusal.NOBODY ? SendResult.NO_SUBSCRIBERS : SendResult.TIMED_OUT;
    }

    /** For whoever has the turn. */
    private void follow() {
        Plan next = latest;
        if (next == plan) {
            return;
        }
        for (Leg leg : next.legs) {
            if (leg.since == Pairing.PENDING) {
                List<Cursor> owed = leg.startAfter(header.clock, history.messages(), next.legs);
                if (!owed.isEmpty()) {
                    repeater.owe(leg, owed);
                }
                announce();
            }
        }
        applied = UNAPPLIED;
        outlet = next.outlet;

        outlet.reconsider();
        forwardsAll = sendsSegments && outlet.isAtomic();
        plan = next;
    }

    /** Moves subscribers from UDP to TCP before it returns. This is the one time that a send takes the registry lock. */
    abstract void leaveUdp();

    /** Enters a turn that is taken or disturbed, and catches up with what has happened. */
    final boolean awaitTurn() {
        if (isOpen() && turn.enter(0)) {
            chores.run();
        } else if (!isOpen() || !queueForTurn()) {
            return false;
        }
        if (toTime > 0) {
            toTime--;
            counters.timed(attempts() + 1, System.nanoTime());
            chores.remind();
        }
        return true;
    }

    /** The time that this takes counts towards the send's deadline. */
    private boolean queueForTurn() {
        if (turn.isHeldByCurrentThread()) {
            throw new IllegalStateException("Cannot send on topic '" + topic()
                    + "': this thread is in the middle of another send or loan; finish that first");
        }
        Trace.Span span = Trace.sendWaits(topic());
        long timeout = latest.sendTimeoutNanos;
        long start = System.nanoTime();
        boolean entered = false;
        for (long left = Math.max(timeout, SHORTEST_WAIT_NANOS);
                !entered && left > 0 && isOpen() && !Thread.currentThread().isInterrupted();
                left = Math.max(timeout, SHORTEST_WAIT_NANOS) - (System.nanoTime() - start)) {
            entered = turn.enter(Math.min(left, CLOSE_CHECK_NANOS));
        }
        if (entered) {
            chores.run();
            patience.allow(timeout - (System.nanoTime() - start));
            chores.remind();
        }
        Trace.finish(span, "another send");
        return entered;
    }

    final void leave(Turn own) {
        if (own.leave()) {
            chores.runIfIdle();
        }
    }

    private void catchUp() {
        follow();
        renewPatience();
    }

    final void renewPatience() {
        endWait();
        patience.allow(plan.sendTimeoutNanos);
    }

    private void checkSize(long size) {
        if (size < 0) {
            throw new IllegalArgumentException("A message's size must not be negative, but is " + size);
        }
        if (size > sizeLimit) {
            throw failure(size, "java.limits.message_bytes is " + sizeLimit, null);
        }
    }

    final void checkWriter(PayloadWriter writer) {
        object(writerCheck == null ? null : writerCheck.objectionTo(writer, type()));
    }

    final void prepareLoan(MemorySegment buffer) {
        if (writerCheck != null) {
            writerCheck.clear(buffer);
        }
    }

    final void checkLoan(long size) {
        checkSize(size);
        object(writerCheck == null ? null : writerCheck.objectionTo(size, type()));
    }

    private void object(@Nullable String objection) {
        if (objection != null) {
            throw new IllegalArgumentException("Cannot send on topic '" + topic() + "': " + objection);
        }
    }

    /** The number of sends so far. Discovery may get a stale one. */
    final long attempts() {
        return header.clock + unsent;
    }

    final void reportLoss(Throwable failure) {
        Mishap.report(runtime, "A layer of topic '", topic(), "' lost a message: ", failure);
    }

    private EcalException failure(long size, @Nullable String reason, @Nullable Throwable cause) {
        return new EcalException("Cannot send " + size + " bytes on topic '" + topic() + "': " + reason, cause);
    }

    private void beginWait() {
        chores.remind();
        if (wait == null) {
            wait = Trace.sendWaits(topic());
        }
    }

    private void endWait() {
        if (wait != null) {
            Trace.finish(wait, confirming ? "confirmation" : "room");
            wait = null;
        }
    }
}
