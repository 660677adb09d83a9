package ecal.record;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.record.model.Contents;
import ecal.record.model.Filter;
import ecal.record.model.Library;
import ecal.record.model.Nanos;
import ecal.record.model.Remarks;
import ecal.record.model.Timeline;
import ecal.record.play.Cast;
import ecal.record.play.Controls;
import ecal.record.play.Playback;
import ecal.record.play.SimTimeTopic;
import ecal.record.play.Timekeeper;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/**
 * Publishes a recording, with its types, send times and filter ids. Thread-safe.
 *
 * {@snippet :
 * try (Recording drive = Recording.open(Path.of("drive.mcap"));
 *         Player player = Player.open(ecal, drive, Selection.all(), PlayOptions.defaults())) {
 *     player.awaitSubscribers(1, Duration.ofSeconds(30));
 *     player.play();
 *     player.awaitEnd(Duration.ofHours(1));
 * }
 * }
 */
public final class Player implements AutoCloseable {
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    /** Nothing confirms a best-effort message, and its reader may still be opening our files. */
    private static final Duration LINGER = Duration.ofMillis(200);

    private final Filter filter;
    private final Timeline timeline;
    private final Remarks warnings = new Remarks();
    private final Cast cast;
    private final Controls controls;
    private final Playback playback;
    private final InstantSource clock;
    private final boolean lockstep;
    private final Thread thread;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Player(Ecal ecal, Library library, Filter wanted, PlayOptions options) {
        filter = new Filter(
                wanted.included(),
                Stream.concat(
                                wanted.excluded().stream(),
                                SimTimeTopic.OF_PLAYERS.stream().filter(_ -> options.publishTime))
                        .toList(),
                Math.max(wanted.from(), library.start().orElse(0)),
                Math.min(wanted.until(), library.end().orElse(0)));
        if (library.tracks(filter).isEmpty()) {
            warnings.add(Recording.NOTHING_SELECTED);
        }
        options.names.keySet().stream()
                .filter(name -> library.tracks().keySet().stream()
                        .noneMatch(track -> track.topic().equals(name)))
                .forEach(name -> warnings.add("The recording has no topic '" + name + "' to rename"));
        lockstep = ecal.configuration().isLockstep();
        boolean lossless = options.lossless || lockstep;
        cast = new Cast(ecal, library.tracks(filter), options.names, lossless, options.publishTime, warnings);
        timeline = library.timeline();
        controls = new Controls(timeline.steady(filter.from()), lossless ? Double.POSITIVE_INFINITY : 1);
        Timekeeper time = new Timekeeper(ecal, timeline, controls, cast, lossless);
        clock = time.clock();
        playback = new Playback(library, filter, options.loop, cast, controls, time, warnings);
        thread = Thread.ofPlatform().daemon().name("ecal-play").unstarted(playback);
    }

    /**
     * Announces the topics, and stands paused at the start. Before its first message, a player always waits for the
     * subscribers that are running: one registration period to hear of them, and then until they are ready. In a lockstep system it needs
     * neither, is always lossless, and becomes the clock of all nodes.
     *
     * @param ecal the node that publishes
     * @param recording stays open for as long as the player
     * @param selection the topics, the start and the end
     * @param options waiting, looping and renaming
     * @return the paused player
     * @throws EcalException if a topic's name or type is beyond the node's limits
     */
    public static Player open(Ecal ecal, Recording recording, Selection selection, PlayOptions options) {
        Player player = new Player(ecal, recording.library, selection.filter, options);
        player.thread.start();
        return player;
    }

    /**
     * Waits for subscribers that may not have been started yet.
     *
     * @param count how many are needed, on all topics together
     * @param timeout the longest wait
     * @return false on a timeout, on close, or if the thread is interrupted, in which case it stays interrupted
     */
    public boolean awaitSubscribers(int count, Duration timeout) {
        long since = System.nanoTime();
        return interruptibly(() -> {
            while (cast.subscriberCount() < count) {
                long left = Nanos.of(timeout) - (System.nanoTime() - since);
                if (timeout.isNegative() || left <= 0 || controls.isStopped() || !cast.isOpen()) {
                    return false;
                }
                controls.rest(Math.min(left, LOOK_NANOS));
            }
            return true;
        });
    }

    /** Starts or goes on, on a thread of the player's. */
    public void play() {
        controls.setPlaying(true);
    }

    /** Stops the clock. A message that is being sent still goes out. */
    public void pause() {
        controls.setPlaying(false);
    }

    /** {@return whether it is paused, as at first} */
    public boolean isPaused() {
        return !controls.isPlaying();
    }

    /**
     * Pauses, and plays the next message.
     *
     * @return false at the end, on close, or if the thread is interrupted, in which case it stays interrupted
     */
    public boolean step() {
        return interruptibly(controls::step);
    }

    /**
     * Goes on with the first message that was received at or after a time, also once the end has been reached. The latched
     * messages from before go out first.
     *
     * @param time a time before the selection's start stands for that
     */
    public void seek(Instant time) {
        long afterLast = Math.max(filter.from(), Contents.sum(Math.max(0, filter.until()), 1));
        controls.seek(timeline.steady(Math.clamp(Nanos.of(time), filter.from(), afterLast)));
    }

    /**
     * Changes the pace. A player that cannot keep it falls behind, and skips nothing.
     *
     * @param factor 1 is the recorded pace, and infinity is as fast as possible
     */
    public void setSpeed(double factor) {
        if (!(factor > 0)) {
            throw new IllegalArgumentException("The speed must be positive, but was " + factor);
        }
        controls.setSpeed(factor);
    }

    /** {@return the pace} At first it is 1, or for a lossless player infinity. */
    public double speed() {
        return controls.speed();
    }

    /**
     * {@return the recording's time} It runs between messages, stands in a pause, and jumps with a seek or a loop. Give it to
     * {@link ecal.api.time.Time#setClock} to run a node by it. A lossless player then runs that node's timers at their
     * recorded times, in order with the messages.
     */
    public InstantSource clock() {
        return clock;
    }

    /**
     * Waits until the last message is out, which with a loop it never is.
     *
     * @param timeout the longest wait
     * @return false on a timeout, on close, or if the thread is interrupted, in which case it stays interrupted
     * @throws EcalException if playing has failed, as when the recording was closed
     */
    public boolean awaitEnd(Duration timeout) {
        boolean ended = interruptibly(() -> controls.awaitEnd(Nanos.of(timeout)));
        Optional<EcalException> failure = playback.failure();
        if (failure.isPresent()) {
            throw new EcalException(String.valueOf(failure.get().getMessage()), failure.get());
        }
        return ended;
    }

    /** {@return what became of the messages so far} */
    public PlayStatus status() {
        return new PlayStatus(playback, cast.dropped(), warnings.list());
    }

    /** Stops playing, and closes the publishers. Idempotent. The recording stays open. */
    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            controls.stop();
            interruptibly(() -> {
                Thread.sleep(playback.sent.get() > 0 && !lockstep ? LINGER : Duration.ZERO);
                return true;
            });
            cast.close();
            interruptibly(() -> thread.join(lockstep ? LINGER : Duration.ofSeconds(2)));
        }
    }

    private interface Wait {
        boolean run() throws InterruptedException;
    }

    private static boolean interruptibly(Wait wait) {
        try {
            return wait.run();
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
