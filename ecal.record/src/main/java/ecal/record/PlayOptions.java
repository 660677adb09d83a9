package ecal.record;

import java.util.HashMap;
import java.util.Map;

/** How a recording is played. Immutable. */
public final class PlayOptions {
    private static final PlayOptions DEFAULTS = new PlayOptions(false, false, false, Map.of());

    final boolean lossless;
    final boolean loop;
    final boolean publishTime;
    final Map<String, String> names;

    private PlayOptions(boolean lossless, boolean loop, boolean publishTime, Map<String, String> names) {
        this.publishTime = publishTime;
        this.lossless = lossless;
        this.loop = loop;
        this.names = Map.copyOf(names);
    }

    /** {@return options that play once, at the recorded pace, without waiting for slow subscribers} */
    public static PlayOptions defaults() {
        return DEFAULTS;
    }

    /**
     * {@return a copy that waits for every subscriber, however long that takes} It plays as fast as they take the messages,
     * unless {@link Player#setSpeed} limits that.
     *
     * @param enabled false by default
     */
    public PlayOptions lossless(boolean enabled) {
        return new PlayOptions(enabled, loop, publishTime, names);
    }

    /**
     * {@return a copy that starts again at the end}
     *
     * @param enabled false by default
     */
    public PlayOptions loop(boolean enabled) {
        return new PlayOptions(lossless, enabled, publishTime, names);
    }

    /**
     * {@return a copy that publishes its clock as eCAL's simulated time} Nodes whose {@code time.rt} is {@code ecaltime-simtime} follow
     * that. The clock of a player that was itself recorded is then left out.
     *
     * @param enabled false by default
     */
    public PlayOptions publishTime(boolean enabled) {
        return new PlayOptions(lossless, loop, enabled, names);
    }

    /**
     * {@return a copy that plays a topic under another name}
     *
     * @param recorded the name in the recording, which is also the one that a selection sees
     * @param played the name to publish
     */
    public PlayOptions rename(String recorded, String played) {
        Map<String, String> more = new HashMap<>(names);
        more.put(recorded, played);
        return new PlayOptions(lossless, loop, publishTime, more);
    }
}
