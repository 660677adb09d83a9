package ecal.record.model;

import ecal.api.core.EcalException;
import ecal.record.io.Budget;
import ecal.record.io.Unreadable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The messages of several files in the order of their receive times; equal times keep the order of the files, and then the
 * order of writing. A run is opened only when its time has come, so memory does not grow with the recording's length.
 */
public final class Merge {
    private record Source(Contents contents, int number, Run run) {}

    private record Open(Source source, Run.Cursor cursor) {}

    private final Deque<Source> waiting;
    private final PriorityQueue<Open> open = new PriorityQueue<>(
            Comparator.<Open>comparingLong(one -> one.cursor().time())
                    .thenComparingInt(one -> one.source().number())
                    .thenComparingLong(one -> one.cursor().rank()));
    private final Budget memory = new Budget("its chunks that overlap in time", 2 * Budget.SHARE);
    private final Deque<Entry> leading = new ArrayDeque<>();
    private final Copies copies;
    private final long from;
    private final long until;
    private final Predicate<Track> wanted;
    private final Consumer<? super EcalException> onDamage;

    /** Both ends of the time span are included. What cannot be read goes to a handler, and is skipped if that returns. */
    Merge(
            List<Contents> files,
            Predicate<Track> wanted,
            long from,
            long until,
            Copies copies,
            Consumer<? super EcalException> onDamage) {
        this.from = from;
        this.until = until;
        this.wanted = wanted;
        this.copies = copies;
        this.onDamage = onDamage;
        List<Source> sources = new ArrayList<>();
        for (int number = 0; number < files.size(); number++) {
            Contents file = files.get(number);
            file.damage.forEach(onDamage);
            for (Run run : file.runs) {
                if (run.end() >= from && run.start() <= until && run.mayHold(wanted)) {
                    sources.add(new Source(file, number, run));
                }
            }
        }
        sources.sort(Comparator.<Source>comparingLong(source -> source.run().start())
                .thenComparingInt(Source::number)
                .thenComparingLong(source -> source.run().lowestRank()));
        waiting = new ArrayDeque<>(sources);
    }

    /** Adds an entry to those that precede all others. */
    void lead(Entry entry) {
        leading.add(entry);
    }

    /** Returns null at the end. */
    public @Nullable Entry next() {
        Entry entry;
        do {
            entry = leading.isEmpty() ? nextStored() : leading.remove();
        } while (entry != null && !copies.isFirst(entry));
        return entry;
    }

    private @Nullable Entry nextStored() {
        while (true) {
            while (!waiting.isEmpty() && (open.isEmpty() || precedes(waiting.element(), open.element()))) {
                start(waiting.remove());
            }
            Open first = open.poll();
            if (first == null) {
                return null;
            }
            try {
                return first.cursor().read();
            } catch (Unreadable e) {
                report(first.source(), e);
            } finally {
                advance(first);
            }
        }
    }

    /** Whether a run may hold a message that comes before the one under a cursor. A clock that stood still makes many ties. */
    private static boolean precedes(Source source, Open other) {
        int order = Long.compare(source.run().start(), other.cursor().time());
        order = order != 0
                ? order
                : Integer.compare(source.number(), other.source().number());
        return order != 0
                ? order < 0
                : source.run().lowestRank() <= other.cursor().rank();
    }

    private void start(Source source) {
        long taken = 0;
        try {
            memory.take(source.run().weight());
            taken = source.run().weight();
            advance(new Open(source, source.run().open(from, wanted)));
        } catch (Unreadable e) {
            memory.giveBack(taken);
            report(source, e);
        }
    }

    private void advance(Open one) {
        try {
            if (one.cursor().advance() && one.cursor().time() <= until) {
                open.add(one);
                return;
            }
        } catch (Unreadable e) {
            report(one.source(), e);
        }
        memory.giveBack(one.source().run().weight());
    }

    private void report(Source source, Unreadable problem) {
        onDamage.accept(problem.in(source.contents().file));
    }
}
