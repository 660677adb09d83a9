package ecal.record.play;

import ecal.api.core.EcalException;
import ecal.api.pubsub.SendResult;
import ecal.record.model.Entry;
import ecal.record.model.Filter;
import ecal.record.model.Library;
import ecal.record.model.Merge;
import ecal.record.model.Remarks;
import ecal.record.model.Timeline;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The work of a player's thread: it reads, waits and sends. */
public final class Playback implements Runnable {
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    public final AtomicLong sent = new AtomicLong();
    public final AtomicLong unheard = new AtomicLong();
    public final AtomicLong uncertain = new AtomicLong();
    public final Remarks damage = new Remarks();

    private final Library library;
    private final Filter filter;
    private final boolean loop;
    private final Cast cast;
    private final Controls controls;
    private final Timekeeper time;
    private final Remarks warnings;
    private volatile @Nullable EcalException failure;

    /** The filter's times lie within the recording. */
    public Playback(
            Library library,
            Filter filter,
            boolean loop,
            Cast cast,
            Controls controls,
            Timekeeper time,
            Remarks warnings) {
        this.time = time;
        this.library = library;
        this.filter = filter;
        this.loop = loop;
        this.cast = cast;
        this.controls = controls;
        this.warnings = warnings;
    }

    public Optional<EcalException> failure() {
        return Optional.ofNullable(failure);
    }

    @Override
    public void run() {
        try {
            do {
                time.jump(controls.now());
            } while (!controls.awaitFirstWish(time.patience()));
            long since = System.nanoTime();
            while (!controls.isStopped() && !cast.isSettled(since)) {
                controls.rest(LOOK_NANOS);
            }
            for (Controls.Turn turn = Controls.Turn.SEEK; turn == Controls.Turn.SEEK; ) {
                turn = playFrom(controls.takeSeek());
            }
        } catch (InterruptedException | RuntimeException | Error e) {
            if (!controls.isStopped()) {
                failure = new EcalException(
                        "Playing has ended early. " + (e.getMessage() == null ? e : e.getMessage()), e);
            }
        } finally {
            controls.stop();
            time.stop();
        }
    }

    /** Returns when it is told to seek or to stop. */
    private Controls.Turn playFrom(long from) throws InterruptedException {
        time.jump(from);
        Timeline timeline = library.timeline();
        Merge merge = library.readWithState(
                new Filter(filter.included(), filter.excluded(), timeline.receiveTime(from), filter.until()),
                damage::add,
                warnings);
        long count = 0;
        long last = from;
        for (Entry entry = merge.next(); entry != null; entry = merge.next()) {
            last = timeline.steady(entry.receiveTime());
            Controls.Turn turn = awaitTurn(OptionalLong.of(last));
            if (turn != Controls.Turn.SEND) {
                return turn;
            }
            time.reach(last);
            if (!controls.goesOn()) {
                break;
            }
            if (!send(entry)) {
                return Controls.Turn.STOP;
            }
            time.settle();
            controls.sent();

            count++;
        }
        long first = timeline.steady(filter.from());
        if (loop && (count > 0 || from > first)) {
            // The next round follows after a usual gap, and a recording of one instant repeats each second.
            long gap =
                    last > from ? (last - from) / Math.max(1, count - 1) : TimeUnit.SECONDS.toNanos(count > 0 ? 1 : 0);
            controls.rewind(gap, first);
        }
        return awaitTurn(OptionalLong.empty());
    }

    private Controls.Turn awaitTurn(OptionalLong next) throws InterruptedException {
        Controls.Turn turn = controls.awaitTurn(next, time.patience());
        for (; turn == Controls.Turn.TICK; turn = controls.awaitTurn(next, time.patience())) {
            time.tick();
        }
        return turn;
    }

    /** Returns false if the node is closed. */
    private boolean send(Entry entry) {
        try {
            SendResult result = cast.send(entry);
            switch (result) {
                case SENT -> sent.incrementAndGet();
                case NO_SUBSCRIBERS -> unheard.incrementAndGet();
                case CLOSED -> {
                    return false;
                }
                default ->
                    fail(
                            entry,
                            result.wasSent()
                                    ? "a subscriber did not confirm them"
                                    : "a subscriber had no room in time");
            }
        } catch (EcalException e) {
            fail(entry, String.valueOf(e.getMessage()));
        }
        return true;
    }

    private void fail(Entry entry, String reason) {
        uncertain.incrementAndGet();
        warnings.add("Messages of '" + entry.track().topic() + "' may not have arrived: " + reason);
    }
}
