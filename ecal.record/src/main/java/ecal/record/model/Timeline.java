package ecal.record.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** Relates receive times to a steady time, which leaves out the stretches that a clock has leapt over. Immutable. */
public final class Timeline {
    /** Without steps. */
    public static final Timeline STEADY = new Timeline(List.of());

    /** Ascending, and apart. */
    private final List<Span> leaps;

    /**
     * A step of the recorder's clock.
     *
     * @param time the receive time just after it
     * @param size negative for a step back
     * @param leap how much of it shows in the receive times, which never go back
     */
    public record Step(long time, long size, long leap) {}

    /** A stretch of receive times. */
    public record Span(long start, long end) {}

    private Timeline(List<Span> leaps) {
        this.leaps = leaps;
    }

    /** Of a leap, only that counts which all have leapt over: not what another recorder's covers, nor the {@code lived} spans. */
    public static Timeline of(Collection<Step> steps, Collection<Span> lived) {
        List<Span> leaps = new ArrayList<>();
        for (Step step :
                steps.stream().sorted(Comparator.comparingLong(Step::time)).toList()) {
            long start = step.time() - step.leap();
            long end = step.time();
            if (step.leap() > 0 && !leaps.isEmpty() && start < leaps.getLast().end()) {
                start = Math.max(start, leaps.getLast().start());
                end = leaps.removeLast().end();
            }
            for (Span span : lived) {
                if (span.start() < end && span.end() > start) {
                    boolean early = span.start() - start < end - span.end();
                    start = early ? span.end() + 1 : start;
                    end = early ? end : span.start();
                }
            }
            if (start < end) {
                leaps.add(new Span(start, end));
            }
        }
        return new Timeline(leaps);
    }

    public long steady(long receiveTime) {
        long skipped = 0;
        for (int i = 0; i < leaps.size(); i++) {
            Span leap = leaps.get(i);
            skipped += Math.clamp(receiveTime, leap.start(), leap.end()) - leap.start();
        }
        return receiveTime - skipped;
    }

    public long receiveTime(long steady) {
        long time = steady;
        for (Span leap : leaps) {
            time = time >= leap.start() ? Contents.sum(time, leap.end() - leap.start()) : time;
        }
        return time;
    }
}
