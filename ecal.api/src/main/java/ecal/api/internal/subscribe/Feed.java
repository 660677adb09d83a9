package ecal.api.internal.subscribe;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.Lender;
import ecal.api.internal.runtime.Mishap;
import ecal.api.internal.topic.Counters;
import ecal.api.pubsub.Sample;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The messages of one publisher on one layer. It reads a cursor, and is itself the sample that the program sees. For
 * whoever has the subscriber's turn.
 *
 * <p>Order, filter, size and type are judged at a message that differs from the one before, and the verdict stands for
 * as long as the cursor finds more of its kind.
 */
// Storing a reference costs a collector barrier, so those that rarely change are compared first.
@SuppressWarnings("ReferenceEquality")
sealed class Feed<T> extends Source<T> implements Sample<T> {
    /** A flood of unwanted messages must not keep the turn. */
    private static final int MOST_SKIPPED = 1 << 16;

    private static final Object UNDECODED = Codec.segment().readerFor(DataType.NONE);

    final Account account;
    final PublisherTypes<T> types;
    final Layer layer;

    /** The cursor that the polling thread reads, if the layer has offered one. */
    Cursor polled = new Cursor();

    /** Has the layer's thread read that cursor instead. */
    Runnable resume = () -> {};

    private final Delivery<T> delivery;
    private final Counters counters;
    private final Timing timing;

    /** The middle of a report, made in advance because a full heap may be what it is about. */
    private final String skipping;

    private final Function<MemorySegment, T> keeper = this::readToKeep;
    private final Function<MemorySegment, T> taker = this::takeToLend;
    private Cursor cursor = polled;
    private TypeCheck<T> type;

    /** Null if the value is the payload itself, which then need not be stored. */
    private @Nullable Function<MemorySegment, T> reader;

    /** Set if the reader is the {@link #taker}. */
    @Nullable
    Lender<T> lender;

    private MemorySegment kept = MemorySegment.NULL;
    private @Nullable T value;
    private boolean valid;
    private int undecoded;

    private Feed(Delivery<T> delivery, Account account, PublisherTypes<T> types, Layer layer) {
        this.delivery = delivery;
        this.account = account;
        this.types = types;
        this.layer = layer;
        counters = delivery.subscriber.counters;
        timing = delivery.timing;
        type = types.current();
        skipping = "' skipped a message from " + type.publisher + ": ";
    }

    static <T> Feed<T> of(Delivery<T> delivery, Account account, PublisherTypes<T> types, Layer layer) {
        return delivery.subscriber.decoder instanceof Lender.Maker
                ? new Lending<>(delivery, account, types, layer)
                : new Feed<>(delivery, account, types, layer);
    }

    /** A thread that spins finds nothing most of the time, which the JIT must not take for what {@link #drain} does. */
    @Override
    int poll(int limit, Consumer<? super Sample<T>> consumer) {
        Cursor from = polled;
        try {
            return from.hasWork() ? drain(from, limit, consumer) : 0;
        } catch (InternalError e) {
            from.recover(e);
            return 0;
        }
    }

    /** Shows up to so many messages to the consumer, and returns how many. Throws what that throws. */
    int drain(Cursor from, int limit, Consumer<? super Sample<T>> consumer) {
        int shown = 0;
        long bytes = 0;
        try {
            do {
                if (from.advance()) {
                    account.highest = from.clock;
                } else if (!from.hasWork() || !admitNext(from, shown, bytes)) {
                    break;
                }
                Function<MemorySegment, T> read = reader;
                boolean decoded = true;
                if (read != null) {
                    try {
                        value = read.apply(from.payload());
                    } catch (Throwable failure) {
                        decoded = decodeAgain(from, failure);
                    }
                }
                if (decoded && ((from.isIntact() && (read == null || !delivery.halted)) || mayShow(from))) {
                    shown++;
                    bytes += from.size;
                    valid = true;
                    consumer.accept(this);
                    valid = false;
                } else if (++undecoded % MOST_SKIPPED == 0) {
                    break;
                }
            } while (shown < limit && !delivery.halted);
        } finally {
            valid = false;
            if (reader != null) {
                forgetValue();
            }
            long delivered = counters.messages + shown;
            counters.messages = delivered;
            counters.bytes += bytes;
            from.commit(shown);
            if (delivered >= timing.due && timing.stop(delivered)) {
                from.trust(false);
            }
        }
        return shown;
    }

    /** Moves to the next message that is to be shown, if there is one. */
    private boolean admitNext(Cursor from, int shown, long bytes) {
        counters.messagesAtLeast = counters.messages + shown;
        counters.bytesAtLeast = counters.bytes + bytes;
        boolean _ = timing.stop(counters.messages + shown);
        if (delivery.latestOnly) {
            from.skipToNewest();
        }
        for (int skipped = 0; skipped < MOST_SKIPPED && from.next(); skipped++) {
            if (admit(from)) {
                if (timing.start(from, counters.messages + shown)) {
                    from.trust(false);
                }
                if (!(from instanceof Inbox.Entry<?>)) {
                    delivery.deadline.noteArrival();
                }
                return true;
            }
            if (delivery.halted) {
                break;
            }
        }
        return false;
    }

    /** Judges a message, and readies the reader for it. One that cannot be judged yet is put back, and ends the batch. */
    private boolean admit(Cursor from) {
        for (int attempt = 0; ; attempt++) {
            try {
                TypeCheck<T> check = types.of(from.type & ~MessageHeader.REPEATED);
                if (check == null) {
                    delivery.stall(from, true);
                    return false;
                }
                Function<MemorySegment, T> read = check.reader();
                return (from instanceof Inbox.Entry<?> || isNext(from)) && prepare(from, check, read);
            } catch (OutOfMemoryError e) {
                if (!delivery.mayPass(e, attempt)) {
                    discard(from, e);
                    return false;
                }
            }
        }
    }

    /** Under the one lock, two layers cannot swap their messages between this check and the queue. */
    private boolean isNext(Cursor from) {
        synchronized (account) {
            if (account.queued > 0) {
                delivery.stall(from, false);
                return false;
            }
            return isWanted(from) && account.admit(from.clock);
        }
    }

    private boolean prepare(Cursor from, TypeCheck<T> check, @Nullable Function<MemorySegment, T> accepting) {
        if (accepting == null) {
            account.countDrops(types.owed ? 1 : 0);
            return false;
        }
        Function<MemorySegment, T> read = delivery.keeping
                ? keeper
                : accepting instanceof Lender<T> ? taker : accepting == UNDECODED ? null : accepting;
        Lender<T> lending = read == taker ? (Lender<T>) accepting : null;
        if (type != check || reader != read || lender != lending) {
            forgetValue();
            type = check;
            reader = read;
            lender = lending;
        }
        if (cursor != from) {
            cursor = from;
            account.inHand = from;
        }
        from.trust(account.isSteady() && !delivery.keeping && !delivery.latestOnly && !delivery.deadline.isSet());

        delivery.noteUse(layer);
        return true;
    }

    /** Whether a message passes the filter and the size limit. If not, it is accounted for. On any thread. */
    boolean isWanted(Cursor message) {
        if (account.isAheadOfHistory(message)) {
            return false;
        }

        if (!delivery.passesFilter(message.filterId)) {
            account.admit(message.clock);
            return false;
        }
        if (message.size > delivery.sizeLimit) {
            discard(
                    message,
                    new EcalException("it has " + message.size + " bytes, but java.limits.message_bytes is "
                            + delivery.sizeLimit));
            return false;
        }
        return true;
    }

    /** For how long a message has waited in its layer: by its send time, as far as the known backlog bears that out. On any thread. */
    long waitOf(Cursor message) {
        double sentAgo = ((double) delivery.subscriber.runtime.clock().micros() - message.timeMicros) * 1000;
        return Math.clamp((long) sentAgo, 0, counters.backlog.ageNanos());
    }

    /** Counts and reports a message that cannot be taken. On any thread. */
    void discard(Cursor message, Throwable failure) {
        if (message instanceof Inbox.Entry<?> || account.admit(message.clock)) {
            skip(failure);
        }
    }

    private boolean mayShow(Cursor from) {
        if (!from.isIntact()) {
            account.countDrops(1);
            return false;
        }
        if (!delivery.isOpen()) {
            // It must not be acknowledged.
            from.putBack();
            return false;
        }
        return true;
    }

    private boolean decodeAgain(Cursor from, Throwable first) {
        Throwable failure = first;
        for (int attempt = 0; delivery.mayPass(failure, attempt); attempt++) {
            try {
                value = Objects.requireNonNull(reader).apply(from.payload());
                return true;
            } catch (Throwable again) {
                failure = again;
            }
        }
        if (from.isIntact()) {
            skip(failure);
        } else {
            account.countDrops(1);
        }
        return false;
    }

    private void skip(Throwable failure) {
        account.countDrops(1);
        Mishap.report(
                delivery.subscriber.runtime, "The subscriber of '", delivery.subscriber.topic(), skipping, failure);
    }

    private void forgetValue() {
        value = null;
        if (lender != null) {
            lender.recall();
        }
    }

    @SuppressWarnings("NullAway") // The value is made when the program asks.
    private T takeToLend(MemorySegment payload) {
        lender.take(payload);
        return null;
    }

    @SuppressWarnings("NullAway") // It is what the decoder returned.
    private T keptValue() {
        return value;
    }

    private T readToKeep(MemorySegment payload) {
        kept = new ReceiveBuffer().copyOf(payload);
        return type.readToKeep(kept);
    }

    @Override
    @SuppressWarnings({"NullAway", "unchecked"}) // It is what the decoder returned.
    public T value() {
        checkValid();
        return reader == null ? (T) view() : lender != null ? lender.lend() : value;
    }

    @Override
    public MemorySegment payload() {
        checkValid();
        return view();
    }

    /** The program must not lose a message to a heap that is full for a moment. */
    private MemorySegment view() {
        try {
            return cursor.payload();
        } catch (OutOfMemoryError e) {
            return viewPatiently(e);
        }
    }

    private MemorySegment viewPatiently(OutOfMemoryError first) {
        for (int attempt = 0; delivery.mayPass(first, attempt); attempt++) {
            try {
                return cursor.payload();
            } catch (OutOfMemoryError _) {
                // The first is thrown if this lasts.
            }
        }
        account.countDrops(1);
        throw first;
    }

    @Override
    public EntityId publisher() {
        checkValid();
        return type.publisher;
    }

    @Override
    public DataType type() {
        checkValid();
        return type.type();
    }

    @Override
    public long timeMicros() {
        checkValid();
        return cursor.timeMicros;
    }

    @Override
    public long clock() {
        checkValid();
        return cursor.clock;
    }

    @Override
    public long filterId() {
        checkValid();
        return cursor.filterId;
    }

    @Override
    public boolean isPromised() {
        checkValid();
        return cursor.promised;
    }

    @Override
    public int history() {
        checkValid();
        return account.history;
    }

    @Override
    public Layer layer() {
        checkValid();
        return layer;
    }

    @Override
    public Sample<T> copy() {
        MemorySegment bytes = reader == keeper ? kept : new ReceiveBuffer().copyOf(payload());
        kept = MemorySegment.NULL;
        T own = reader == keeper ? keptValue() : type.newReader().apply(bytes);
        return new KeptSample<>(
                own, bytes, publisher(), type(), timeMicros(), clock(), filterId(), isPromised(), history(), layer);
    }

    @Override
    public String toString() {
        return valid ? "sample " + clock() + ": " + value() : "expired sample";
    }

    final void checkValid() {
        if (!valid) {
            throw new IllegalStateException("A sample is valid only during its callback; keep sample.copy() instead");
        }
    }

    /** The JIT does without a new object only if no other value can take its place, so here none can. */
    private static final class Lending<T> extends Feed<T> {
        Lending(Delivery<T> delivery, Account account, PublisherTypes<T> types, Layer layer) {
            super(delivery, account, types, layer);
        }

        @Override
        public T value() {
            checkValid();
            return Objects.requireNonNull(lender).lend();
        }
    }
}
