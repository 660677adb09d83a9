package ecal.tools.foxglove;

import ecal.api.Ecal;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.tools.cli.CommonOptions;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Listening;
import ecal.tools.cli.Terminal;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ecal foxglove}. */
@Command(
        name = "foxglove",
        sortOptions = false,
        description = "Serve live topics, or a recording, to Foxglove and Lichtblick.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ecal foxglove",
            "  ecal foxglove --topic 'camera/*' --allow-publish",
            "  ecal foxglove measurement/ --loop"
        })
public final class FoxgloveCommand implements Runnable {
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final Budget budget = new Budget();

    @Spec
    @SuppressWarnings("NullAway.Init") // Picocli sets it.
    CommandSpec command;

    @Parameters(paramLabel = "PATH", description = "A recording to serve instead of the running system.")
    List<Path> paths = new ArrayList<>();

    @Mixin
    Listening listening = new Listening(8765);

    @Option(
            names = "--topic",
            paramLabel = "PATTERN",
            description = "Only this topic, or those that a glob matches. Repeatable.")
    List<String> topics = new ArrayList<>();

    @Option(names = "--exclude", paramLabel = "PATTERN", description = "Leave out these topics. Repeatable.")
    List<String> excluded = new ArrayList<>();

    @Option(
            names = "--allow-origin",
            paramLabel = "URL",
            description = "Admit a viewer from another site, such as https://viz.example. Repeatable.")
    List<String> origins = new ArrayList<>();

    @Option(names = "--allow-publish", description = "Let viewers publish on the topics that are served.")
    boolean allowPublish;

    @Option(names = "--speed", paramLabel = "FACTOR", description = "The pace of a recording (default: 1).")
    double speed = 1;

    @Option(names = "--loop", description = "Start a recording again at its end.")
    boolean loop;

    FoxgloveCommand() {}

    @Override
    public void run() {
        if (paths.isEmpty() ? loop || speed != 1 : allowPublish) {
            throw new Failure(
                    Failure.USAGE, "--speed and --loop need a recording, and --allow-publish the running system");
        }
        if (!(speed >= 1e-3 && speed <= 1e6)) {
            throw new Failure(Failure.USAGE, "--speed takes a factor from 0.001 to 1000000");
        }
        InetSocketAddress address = listening.address();
        Selection selection;
        try {
            selection = Selection.topics(topics.toArray(String[]::new)).except(excluded.toArray(String[]::new));
        } catch (IllegalArgumentException e) {
            throw new Failure(Failure.USAGE, String.valueOf(e.getMessage()));
        }
        if (!paths.isEmpty()) {
            serve(address, new Hub(new RecordedSource(open(), selection, speed, loop, budget), null), () -> true);
            return;
        }
        try (Ecal ecal = CommonOptions.of(command).start("ecal foxglove")) {
            serve(
                    address,
                    new Hub(
                            new LiveSource(ecal, selection, budget),
                            allowPublish ? () -> new ViewerPublishers(ecal, selection) : null),
                    ecal::ok);
        }
    }

    private Recording open() {
        paths.stream().filter(Files::notExists).findFirst().ifPresent(path -> {
            throw new Failure(Failure.NOT_FOUND, "found no recording '" + path + "'");
        });
        Recording recording = Recording.open(paths.toArray(Path[]::new));
        recording.warnings().forEach(Terminal::note);
        recording.damage().forEach(Terminal::note);
        return recording;
    }

    private void serve(InetSocketAddress address, Hub hub, BooleanSupplier running) {
        try (hub;
                Door door = new Door(
                        address,
                        origins.stream()
                                .map(origin -> origin.replaceFirst("/$", ""))
                                .toList(),
                        hub,
                        budget)) {
            hub.tick();
            door.open();
            if (!paths.isEmpty()) {
                // Without a node, nothing else lets the viewers know at exit.
                Runtime.getRuntime().addShutdownHook(new Thread(door::close));
            }
            Terminal.print("ws://" + listening.authority(door.getPort()));
            Terminal.note("open this as a Foxglove WebSocket connection; Ctrl-C stops the server");
            listening.noteExposure((allowPublish ? "read and publish" : "read") + " the topics");
            while (running.getAsBoolean()) {
                hub.tick();
                budget.tick();
                door.nudge();
                LockSupport.parkNanos(TICK_NANOS);
            }
        } catch (IOException e) {
            throw listening.failure(e);
        }
    }
}
