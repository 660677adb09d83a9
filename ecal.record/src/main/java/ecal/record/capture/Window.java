package ecal.record.capture;

import ecal.record.model.Entry;
import ecal.record.model.Latches;
import ecal.record.model.Timeline;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The last messages of a capture, within a time span and a bound on memory. Thread-safe. */
public final class Window {
    private record Loss(long time, Map<String, Long> counts) {}

    /**
     * What a window held at one moment.
     *
     * @param earlier the state before its first block
     * @param from messages before this time are left over from their blocks
     */
    public record Copy(
            Latches earlier, List<Block> blocks, long from, List<Timeline.Step> steps, Map<String, Long> losses) {
        /** Gives the latched messages from before the span, as if received with its first, and then its own. */
        public void forEach(Consumer<Entry> action) {
            boolean[] begun = {false};
            blocks.forEach(block -> block.forEach(entry -> {
                if (entry.receiveTime() < from) {
                    earlier.take(entry);
                    return;
                }
                if (!begun[0]) {
                    begun[0] = true;
                    earlier.entries().forEach(state -> action.accept(state.at(entry.receiveTime())));
                }
                action.accept(entry);
            }));
            if (!begun[0]) {
                earlier.entries().forEach(state -> action.accept(state.at(from)));
            }
        }
    }

    /** How many messages a window holds, and the time from the first to the last. */
    public record Extent(long messages, long nanos) {}

    private final Capture capture;
    private final long limit;
    private final Deque<Block> blocks = new ArrayDeque<>();
    private final Deque<Loss> missed = new ArrayDeque<>();
    /** What gave way for lack of memory while it was still young enough. */
    private final Deque<Loss> displaced = new ArrayDeque<>();

    private final Deque<Timeline.Step> steps = new ArrayDeque<>();
    private Latches earlier = new Latches();
    private long span;
    private long used;

    public Window(Capture capture, long spanNanos, long limit) {
        this.capture = capture;
        span = spanNanos;
        this.limit = limit;
    }

    public synchronized void setSpan(long nanos) {
        span = nanos;
        advance();
    }

    public synchronized Extent extent() {
        long from = advance();
        if (blocks.isEmpty()) {
            return new Extent(0, 0);
        }
        // Only the first block can hold messages from before the span.
        LongSummaryStatistics first = new LongSummaryStatistics();
        blocks.element().forEach(entry -> {
            if (entry.receiveTime() >= from) {
                first.accept(entry.receiveTime());
            }
        });
        return new Extent(
                first.getCount()
                        + blocks.stream().skip(1).mapToLong(Block::count).sum(),
                blocks.getLast().lastTime() - first.getMin());
    }

    /** Takes what the backlog has, and forgets what is too old. Returns the window's start. */
    public synchronized long advance() {
        Backlog backlog = capture.backlog();
        long now = backlog.now();
        backlog.seal();
        for (Block block = backlog.poll(); block != null; block = backlog.poll()) {
            boolean isNew = block.lastTime() > now;
            try {
                keep(block.trimmed());
            } catch (OutOfMemoryError _) {
                displace(block);
            }
            backlog.giveBack(block);
            if (isNew) {
                break;
            }
        }
        Map<String, Long> losses = capture.newLosses();
        if (!losses.isEmpty()) {
            missed.add(new Loss(now, losses));
        }
        steps.addAll(backlog.takeSteps());
        Timeline timeline = Timeline.of(steps, List.of());
        long from = Math.max(0, timeline.receiveTime(timeline.steady(now) - span));
        steps.removeIf(step -> step.time() <= from);
        while (!blocks.isEmpty() && blocks.element().lastTime() < from) {
            used -= blocks.element().weight();
            blocks.remove().forEach(earlier::take);
        }
        for (Deque<Loss> list : List.of(missed, displaced)) {
            while (!list.isEmpty() && list.element().time() < from) {
                list.remove();
            }
        }
        return from;
    }

    public synchronized Copy copy() {
        long from = advance();
        Map<String, Long> losses = new TreeMap<>();
        Stream.concat(missed.stream(), displaced.stream())
                .forEach(loss -> loss.counts().forEach((topic, count) -> losses.merge(topic, count, Long::sum)));
        Latches state = new Latches();
        for (Entry entry : earlier.entries()) {
            state.take(entry);
            if (entry.receiveTime() >= from) { // It was displaced, but is not lost.
                losses.computeIfPresent(entry.track().topic(), (_, count) -> count > 1 ? count - 1 : null);
            }
        }
        return new Copy(state, List.copyOf(blocks), from, List.copyOf(steps), losses);
    }

    public synchronized void clear() {
        blocks.clear();
        earlier = new Latches();
        used = 0;
    }

    private void keep(Block block) {
        blocks.add(block);
        used += block.weight();
        while (used > limit && blocks.size() > 1) {
            used -= blocks.element().weight();
            displace(blocks.remove());
        }
    }

    private void displace(Block block) {
        // One sum for each stretch of a hundredth of the span, so that these too stay few.
        if (displaced.isEmpty() || block.lastTime() - displaced.getLast().time() > span / 100) {
            displaced.add(new Loss(block.lastTime(), new HashMap<>()));
        }
        Map<String, Long> counts = displaced.getLast().counts();
        block.forEach(entry -> counts.merge(entry.track().topic(), 1L, Long::sum));
        block.forEach(earlier::take);
    }
}
