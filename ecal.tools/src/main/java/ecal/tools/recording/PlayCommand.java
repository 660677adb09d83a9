package ecal.tools.recording;

import ecal.record.Channel;
import ecal.record.PlayOptions;
import ecal.record.PlayStatus;
import ecal.record.Player;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.tools.cli.Count;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Keyboard;
import ecal.tools.cli.Names;
import ecal.tools.cli.Seconds;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Plays a recording to its end. */
@Command(
        name = "play",
        description = "Publish a recording, once its subscribers are ready.",
        footer = {
            "  ecal play drive.mcap",
            "  ecal play measurement/ --speed 2 --loop --start 10 --end 20",
            "  ecal play drive.mcap --lossless --topic pose --rename pose=pose/old",
            "",
            "Keys: " + PlayCommand.KEYS + "."
        })
public final class PlayCommand extends RecordingTask {
    static final String KEYS = "space pauses, s steps, left and right seek, + and - change the speed, q quits";

    private static final Duration TICK = Duration.ofMillis(50);
    private static final Duration SEEK = Duration.ofSeconds(5);
    private static final int BAR = 30;

    @Parameters(arity = "1..*", paramLabel = "PATH", description = RecordingCommand.PATH)
    List<Path> paths = new ArrayList<>();

    @Option(
            names = "--speed",
            paramLabel = "FACTOR",
            description = "1, the default, is the recorded pace; max is as fast as possible.")
    @Nullable
    String speed;

    @Option(
            names = "--lossless",
            description = "Wait for every subscriber. Without --speed, play as fast as they take it.")
    boolean lossless;

    @Option(names = "--loop", description = "Start again at the end.")
    boolean loop;

    @Mixin
    Cut cut = new Cut();

    @Option(names = "--rename", paramLabel = "OLD=NEW", description = "Publish a topic under another name. Repeatable.")
    Map<String, String> names = new LinkedHashMap<>();

    @Option(names = "--paused", description = "Start paused; needs a terminal.")
    boolean paused;

    @Option(
            names = "--subscribers",
            paramLabel = "N",
            converter = Count.class,
            description = "Wait for this many subscribers, on all topics together (default: 1).")
    long subscribers = 1;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "How long to wait for them (default: 30); 0 plays without them.")
    Duration timeout = Duration.ofSeconds(30);

    PlayCommand() {}

    @Override
    void work() {
        double factor = factor();
        try (Recording recording = open(paths)) {
            Selection selection = cut.of(recording);
            if (recording.channels().stream()
                    .noneMatch(channel -> channel.messageCount() > 0 && selection.includes(channel.topic()))) {
                throw new Failure(Failure.NOT_FOUND, "there are no messages to play");
            }
            PlayOptions options = options(recording);
            try (Session session = joinToFinish(configuration().shutdownGrace())) {
                Player player = Player.open(session.ecal(), recording, selection, options);
                try (player;
                        Keyboard keys = new Keyboard()) {
                    if (paused && !keys.isPresent()) {
                        throw new Failure(Failure.USAGE, "--paused needs a terminal");
                    }
                    Duration from = recording.elapsed(cut.from(recording));
                    Duration until = recording.elapsed(cut.until(recording));
                    player.setSpeed(factor);
                    awaitSubscribers(session, player, keys);
                    if (keys.isPresent()) {
                        Terminal.note(KEYS);
                    }
                    if (!paused) {
                        player.play();
                    }
                    while (session.ecal().ok() && !player.awaitEnd(TICK) && obey(keys.poll(), player, recording)) {
                        show(player, recording, from, until);
                    }
                }
                summarize(player.status());
            }
        }
    }

    private double factor() {
        if (speed == null || speed.equals("max")) {
            return speed == null && !lossless ? 1 : Double.POSITIVE_INFINITY;
        }
        if (!speed.matches("\\d*\\.?\\d+") || Double.parseDouble(speed) == 0) {
            throw new Failure(Failure.USAGE, "--speed takes a positive factor such as 0.5 or 2, or max");
        }
        return Double.parseDouble(speed);
    }

    private PlayOptions options(Recording recording) {
        PlayOptions options =
                PlayOptions.defaults().lossless(lossless).loop(loop).publishTime(true);
        List<String> recorded =
                recording.channels().stream().map(Channel::topic).toList();
        for (Map.Entry<String, String> name : names.entrySet()) {
            if (!recorded.contains(name.getKey())) {
                throw new Failure(Failure.NOT_FOUND, Names.missing("recorded topic", name.getKey(), recorded.stream()));
            }
            options = options.rename(name.getKey(), name.getValue());
        }
        return options;
    }

    private void awaitSubscribers(Session session, Player player, Keyboard keys) {
        BooleanSupplier enough = () -> {
            if (keys.poll() == 'q') {
                throw new Failure(0, "nothing was played");
            }
            return timeout.isZero()
                    || player.awaitSubscribers(Math.clamp(subscribers, 0, Integer.MAX_VALUE), Duration.ZERO);
        };
        Duration quietly = Collections.min(List.of(timeout, session.discoveryTime()));
        if (!session.await(quietly, enough)) {
            String whom = subscribers == 1 ? "a subscriber" : subscribers + " subscribers";
            Terminal.note("waiting for " + whom + "; --timeout 0 plays without");
            if (!session.await(timeout.minus(quietly), enough)) {
                throw new Failure(
                        Failure.TIMED_OUT, "nothing was played, for lack of " + whom + "; 'ecal doctor' may say why");
            }
        }
    }

    /** Returns false to quit. */
    private static boolean obey(char key, Player player, Recording recording) {
        Duration position = recording.elapsed(player.clock().instant());
        switch (key) {
            case ' ' -> {
                if (player.isPaused()) {
                    player.play();
                } else {
                    player.pause();
                }
            }
            // A lossless step waits for the subscribers, and the other keys must not.
            case 's' -> Thread.startVirtualThread(player::step);
            case Keyboard.LEFT -> player.seek(recording.after(position.minus(SEEK)));
            case Keyboard.RIGHT -> player.seek(recording.after(position.plus(SEEK)));
            case '+', '=' -> player.setSpeed(player.speed() * 2);
            case '-' -> player.setSpeed(Math.clamp(player.speed() / 2, 1.0 / 1024, 16));
            default -> {}
        }
        return key != 'q';
    }

    private static void show(Player player, Recording recording, Duration from, Duration until) {
        double total = seconds(until.minus(from));
        double done = Math.min(
                total, seconds(recording.elapsed(player.clock().instant()).minus(from)));
        int filled = total > 0 ? (int) (BAR * done / total) : BAR;
        String pace = Double.isInfinite(player.speed())
                ? "max"
                : "x" + BigDecimal.valueOf(player.speed()).stripTrailingZeros().toPlainString();
        Terminal.status(String.format(
                Locale.ROOT,
                "[%s%s] %.1f of %.1f s, %s, %d sent",
                "#".repeat(filled),
                "-".repeat(BAR - filled),
                done,
                total,
                player.isPaused() ? "paused" : pace,
                player.status().sent()));
    }

    private void summarize(PlayStatus status) {
        status.damage().forEach(this::noteDamage);
        status.warnings().forEach(Terminal::note);
        if (json) {
            Terminal.printJson(Json.object(
                    "sent",
                    status.sent(),
                    "unheard",
                    status.unheard(),
                    "uncertain",
                    status.uncertain(),
                    "dropped",
                    status.dropped(),
                    "warnings",
                    status.warnings(),
                    "damage",
                    status.damage()));
        } else {
            Terminal.note("sent " + status.sent() + " messages" + part(status.unheard(), "had no subscriber")
                    + part(status.uncertain(), "may not have arrived") + part(status.dropped(), "were reported lost"));
        }
        if (status.uncertain() > 0
                || (lossless && (status.dropped() > 0 || !status.warnings().isEmpty()))) {
            throw new Failure(Failure.FAILED, "not every subscriber is known to have got every message");
        }
        if (status.dropped() > 0) {
            throw new Failure(Failure.INCOMPLETE, "subscribers have missed messages; --lossless waits for them");
        }
    }

    private static String part(long count, String what) {
        return count == 0 ? "" : "; " + count + " " + what;
    }
}
