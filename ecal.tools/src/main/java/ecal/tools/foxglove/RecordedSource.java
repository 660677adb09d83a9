package ecal.tools.foxglove;

import ecal.api.core.EcalException;
import ecal.record.Channel;
import ecal.record.Recording;
import ecal.record.Selection;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Plays a recording to each viewer on its own, from its first subscription on. A viewer that is slow misses nothing. */
final class RecordedSource implements Source {
    private final Recording recording;
    private final Selection selection;
    private final double speed;
    private final boolean loop;
    private final Budget budget;
    private final Map<String, Feed> feeds = new TreeMap<>();
    private final Set<Viewer> served = new HashSet<>();

    RecordedSource(Recording recording, Selection selection, double speed, boolean loop, Budget budget) {
        this.recording = recording;
        this.selection = selection;
        this.speed = speed;
        this.loop = loop;
        this.budget = budget;
        recording.channels().stream()
                .filter(channel -> selection.includes(channel.topic()))
                .sorted(Comparator.comparingLong(Channel::messageCount).reversed())
                .forEach(channel -> feeds.computeIfAbsent(
                        channel.topic(),
                        topic -> new Feed(
                                topic, channel.type(), channel.schemaEncoding().orElse(null))));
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
            while (viewer.isOpen()) {
                try (Playback playback = new Playback(recording, feeds, viewer, budget)) {
                    playback.play(selection, speed);
                    if (!loop) {
                        viewer.tell(
                                "op",
                                "status",
                                "level",
                                0,
                                "message",
                                "The recording has ended; connect again to repeat it");
                        playback.linger();
                    }
                }
            }
        } catch (EcalException | IllegalStateException e) {
            viewer.tell("op", "status", "level", 2, "message", e.getMessage());
        }
    }
}
