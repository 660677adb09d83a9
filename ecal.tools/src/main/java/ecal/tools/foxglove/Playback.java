package ecal.tools.foxglove;

import ecal.api.codec.Codec;
import ecal.record.Channel;
import ecal.record.Message;
import ecal.record.Recording;
import ecal.record.Selection;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** One pass through a recording, for one viewer. It waits for a viewer that is slow. For one thread. */
final class Playback implements AutoCloseable {
    /** A viewer's panels subscribe one after the other. */
    private static final Duration LEAD_IN = Duration.ofMillis(300);

    private static final long STEP_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long MAX_LATE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Recording recording;
    private final Map<String, Feed> feeds;
    private final Viewer viewer;
    private final Budget budget;
    /** For a topic to which the viewer subscribes after its latched messages have passed. */
    private final Map<Feed, Latch> latches = new HashMap<>();

    private long time = -1;

    Playback(Recording recording, Map<String, Feed> feeds, Viewer viewer, Budget budget) {
        this.recording = recording;
        this.feeds = feeds;
        this.viewer = viewer;
        this.budget = budget;
    }

    void play(Selection selection, double speed) {
        LockSupport.parkNanos(LEAD_IN.toNanos());
        Iterator<Message<MemorySegment>> messages = recording
                .messages(
                        selection,
                        Codec.segment(),
                        damage -> viewer.warn("damage", String.valueOf(damage.getMessage())))
                .iterator();
        long due = System.nanoTime();
        long toldAt = due - STEP_NANOS;
        long previousElapsed = -1;
        while (viewer.isOpen() && messages.hasNext()) {
            Message<MemorySegment> message = messages.next();
            long next = ChronoUnit.NANOS.between(Instant.EPOCH, message.receiveTime());
            // One that has fallen behind goes on from there, instead of rushing.
            due = System.nanoTime() - due > MAX_LATE_NANOS ? System.nanoTime() : due;
            long elapsed = recording.elapsed(message.receiveTime()).toNanos();
            due += time < 0 ? 0 : (long) Math.min((elapsed - previousElapsed) / speed, Long.MAX_VALUE / 4.0);
            previousElapsed = elapsed;
            for (long early = 1; early > 0 && viewer.isOpen(); LockSupport.parkNanos(Math.min(early, STEP_NANOS))) {
                early = Math.max(0, due - System.nanoTime());
                if (System.nanoTime() - toldAt >= STEP_NANOS) {
                    toldAt = System.nanoTime();
                    time = next - (long) (early * speed);
                    viewer.time(time);
                    giveLatched();
                }
            }
            time = next;
            send(message);
        }
        if (time >= 0) {
            viewer.time(time);
        }
    }

    /** Stays at the end until the viewer leaves. */
    void linger() {
        await(() -> {
            giveLatched();
            return false;
        });
    }

    @Override
    public void close() {
        latches.values().forEach(Latch::close);
    }

    private void send(Message<MemorySegment> message) {
        Channel channel = message.channel();
        Feed feed = feeds.get(channel.topic());
        if (feed == null || (channel.history() == 0 && audience(feed).isEmpty())) {
            return;
        }
        Parcel parcel = feed.translate(channel.type(), message.value());
        if (channel.history() > 0) {
            // As in a player, the state includes publishers that have closed since.
            Latch latch = latches.computeIfAbsent(feed, _ -> new Latch(feed.topic, budget, () -> _ -> true));
            if (latch.keep(channel.publisher(), channel.history(), parcel)) {
                await(() -> latch.give(audience(feed), time));
                return;
            }
        }
        await(() -> audience(feed).stream().allMatch(subscription -> subscription.offer(time, parcel)));
    }

    private void giveLatched() {
        latches.forEach((feed, latch) -> await(() -> latch.give(audience(feed), time)));
    }

    private List<Subscription> audience(Feed feed) {
        Subscription subscription = viewer.subscriptions.get(feed.id);
        return subscription == null ? List.of() : List.of(subscription);
    }

    private void await(BooleanSupplier done) {
        while (viewer.isOpen() && !done.getAsBoolean()) {
            LockSupport.parkNanos(STEP_NANOS);
        }
    }
}
