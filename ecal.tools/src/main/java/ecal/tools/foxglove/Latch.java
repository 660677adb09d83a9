package ecal.tools.foxglove;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * The messages of a topic that its publishers keep for late subscribers. Each subscription gets them once and in order, as
 * soon as its viewer has room. For one thread.
 */
final class Latch implements AutoCloseable {
    private static final int ENTRY_OVERHEAD = 256;

    private final Budget budget;
    private final Parcel notKept;
    private final Supplier<Predicate<Object>> present;
    private final NavigableMap<Long, Parcel> parcels = new TreeMap<>();
    private final Map<Object, Queue<Long>> numbersByPublisher = new HashMap<>();
    private final Map<Subscription, Long> lastGiven = new HashMap<>();
    private long lastNumber;

    /** It asks which publishers are {@code present} only when one or a subscription is new. */
    Latch(String topic, Budget budget, Supplier<Predicate<Object>> present) {
        this.budget = budget;
        this.present = present;
        notKept = new Parcel.Warning("A latched message of '" + topic
                + "' reaches only viewers that are ready for it, because the server has too little memory to keep it");
    }

    /** Returns whether {@link #give} will deliver it. If not, that is up to the caller. */
    boolean keep(Object publisher, int depth, Parcel parcel) {
        if (depth == 0) {
            return false;
        }
        if (!numbersByPublisher.containsKey(publisher)) {
            forgetAbsent();
        }
        Queue<Long> numbers = numbersByPublisher.computeIfAbsent(publisher, _ -> new ArrayDeque<>());
        trim(numbers, depth - 1);
        boolean fits = budget.latch(weight(parcel));
        if (!fits) {
            // Older ones would pass for the current state.
            trim(numbers, 0);
        }
        numbers.add(++lastNumber);
        parcels.put(lastNumber, fits ? copy(parcel) : notKept);
        return fits;
    }

    /** Returns whether each subscription has all messages now. */
    boolean give(Collection<Subscription> audience, long nanos) {
        if (parcels.isEmpty()) {
            return true;
        }
        lastGiven.keySet().retainAll(audience);
        if (lastGiven.size() < audience.size()) {
            forgetAbsent();
        }
        boolean done = true;
        for (Subscription subscription : audience) {
            long given = lastGiven.computeIfAbsent(subscription, _ -> 0L);
            for (Map.Entry<Long, Parcel> next : parcels.tailMap(given, false).entrySet()) {
                if (!subscription.offer(nanos, next.getValue())) {
                    done = false;
                    break;
                }
                lastGiven.put(subscription, next.getKey());
            }
        }
        return done;
    }

    @Override
    public void close() {
        lastGiven.clear();
        numbersByPublisher.values().forEach(numbers -> trim(numbers, 0));
    }

    private void forgetAbsent() {
        if (!numbersByPublisher.isEmpty()) {
            Predicate<Object> isPresent = present.get();
            numbersByPublisher.forEach(
                    (publisher, numbers) -> trim(numbers, isPresent.test(publisher) ? numbers.size() : 0));
            numbersByPublisher.keySet().removeIf(isPresent.negate());
        }
    }

    private void trim(Queue<Long> numbers, int most) {
        while (numbers.size() > most) {
            long number = numbers.remove();
            if (parcels.remove(number) instanceof Parcel.Message message) {
                budget.unlatch(weight(message));
                lastGiven.forEach((subscription, given) -> subscription.missed(given < number ? 1 : 0));
            }
        }
    }

    private static long weight(Parcel parcel) {
        return parcel instanceof Parcel.Message message
                ? ENTRY_OVERHEAD + message.payload().byteSize()
                : 0;
    }

    private static Parcel copy(Parcel parcel) {
        return parcel instanceof Parcel.Message message
                ? new Parcel.Message(MemorySegment.ofArray(message.payload().toArray(ValueLayout.JAVA_BYTE)))
                : parcel;
    }
}
