package ecal.tools.foxglove;

import ecal.api.codec.Codec;
import ecal.api.core.EcalException;
import ecal.record.Channel;
import ecal.record.Message;
import ecal.record.Recording;
import ecal.record.Selection;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Plays a recording to each viewer on its own, from its first subscription on. A viewer that is slow misses nothing. */
final class RecordedSource implements Source {
    /** A viewer's panels subscribe one after the other. */
    private static final Duration LEAD_IN = Duration.ofMillis(300);

    private static final long STEP_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long MAX_LATE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Recording recording;
    private final Selection selection;
    private final double speed;
    private final boolean loop;
    private final Map<String, Feed> feeds = new TreeMap<>();
    private final Set<Viewer> served = new HashSet<>();

    RecordedSource(Recording recording, Selection selection, double speed, boolean loop) {
        this.recording = recording;
        this.selection = selection;
        this.speed = speed;
        this.loop = loop;
        recording.channels().stream()
                .filter(channel -> selection.includes(channel.topic()))
                .sorted(Comparator.comparingLong(Channel::messageCount).reversed())
                .forEach(channel -> feeds.computeIfAbsent(channel.topic(), topic -> new Feed(topic, channel.type())));
    }

    @Override
    public List<String> capabilities() {
        return List.of("time");
    }

    @Override
    public Collection<Feed> feeds() {
        return feeds.values();
    }

    @Override
    public void serve(Collection<Viewer> viewers) {
        served.retainAll(viewers);
        viewers.stream()
                .filter(viewer -> !viewer.subscriptions.isEmpty() && served.add(viewer))
                .forEach(viewer ->
                        Thread.ofPlatform().daemon().name("ecal-foxglove-play").start(() -> play(viewer)));
    }

    @Override
    public void close() {
        recording.close();
    }

    private void play(Viewer viewer) {
        try {
            do {
                LockSupport.parkNanos(LEAD_IN.toNanos());
                playOnce(viewer);
            } while (loop && viewer.isOpen());
            viewer.tell("op", "status", "level", 0, "message", "The recording has ended; connect again to repeat it");
        } catch (EcalException | IllegalStateException e) {
            viewer.tell("op", "status", "level", 2, "message", e.getMessage());
        }
    }

    private void playOnce(Viewer viewer) {
        Iterator<Message<MemorySegment>> messages = recording
                .messages(
                        selection,
                        Codec.segment(),
                        damage -> viewer.warn("damage", String.valueOf(damage.getMessage())))
                .iterator();
        long due = System.nanoTime();
        long toldAt = due - STEP_NANOS;
        long previous = -1;
        long previousElapsed = 0;
        while (viewer.isOpen() && messages.hasNext()) {
            Message<MemorySegment> message = messages.next();
            long time = ChronoUnit.NANOS.between(Instant.EPOCH, message.receiveTime());
            // One that has fallen behind goes on from there, instead of rushing.
            due = System.nanoTime() - due > MAX_LATE_NANOS ? System.nanoTime() : due;
            long elapsed = recording.elapsed(message.receiveTime()).toNanos();
            due += previous < 0 ? 0 : (long) Math.min((elapsed - previousElapsed) / speed, Long.MAX_VALUE / 4.0);
            previous = time;
            previousElapsed = elapsed;
            for (long early = 1; early > 0 && viewer.isOpen(); LockSupport.parkNanos(Math.min(early, STEP_NANOS))) {
                early = Math.max(0, due - System.nanoTime());
                if (System.nanoTime() - toldAt >= STEP_NANOS) {
                    toldAt = System.nanoTime();
                    viewer.time(time - (long) (early * speed));
                }
            }
            Feed feed = feeds.get(message.channel().topic());
            if (feed != null && viewer.subscriptions.containsKey(feed.id)) {
                feed.deliver(message.channel().type(), message.value(), List.of(viewer), (_, payload) -> {
                    while (viewer.isOpen() && !viewer.hasRoom(payload.byteSize())) {
                        LockSupport.parkNanos(STEP_NANOS);
                    }
                    viewer.message(feed, time, payload);
                });
            }
        }
        if (previous >= 0) {
            viewer.time(previous);
        }
    }
}
