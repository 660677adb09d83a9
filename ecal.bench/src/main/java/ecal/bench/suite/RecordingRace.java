package ecal.bench.suite;

import ecal.api.config.Reliability;
import ecal.bench.recording.Browser;
import ecal.bench.recording.Keeper;
import ecal.bench.recording.Source;
import ecal.bench.report.Metric;
import ecal.bench.report.Row;
import ecal.bench.report.Target;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/** The scenarios that write to the disk: recording beside {@code ecal_rec}, and reading. */
final class RecordingRace {
    static final List<String> NAMES = List.of("record-frames", "record-small", "read");

    private static final String OURS = "eCAL for Java";
    private static final String PLAIN = "plain writes";
    private static final String NATIVE = "ecal_rec";
    private static final int FRAME = 8 << 20;
    private static final int SMALL = 64;
    private static final int SMALL_RATE = 500_000;
    /** Frames are offered at this share of the disk's rate, since a queue cannot be filled at all of it. */
    private static final double OFFERED = 0.9;

    private static final Duration LIMIT = Duration.ofMinutes(5);
    /** For the JVMs to finish starting, and for ecal_rec to open the publisher's files. */
    private static final Duration SETTLE = Duration.ofSeconds(4);

    private record Load(int size, long count, double rate, Reliability reliability) {}

    private record Result(long stored, double seconds) {}

    private final Programs programs;
    private final int rounds;
    private final Optional<String> nativeRecorder;
    private final Figures figures = new Figures();

    RecordingRace(Programs programs, boolean quick, boolean withNative) {
        this.programs = programs;
        rounds = quick ? 1 : 3;
        nativeRecorder = withNative ? programs.nativeRecorder() : Optional.empty();
    }

    List<Row> run(String name) throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory(programs.scratch(), "recordings");
        try {
            return switch (name) {
                case "record-frames" -> List.of(frames(name, folder));
                case "record-small" -> List.of(small(name, folder));
                default -> reading(name, folder);
            };
        } finally {
            Sandbox.remove(folder);
        }
    }

    private Row frames(String name, Path folder) throws IOException, InterruptedException {
        int count = 768;
        figures.enter(OURS);
        for (int round = 0; round < rounds; round++) {
            // A virtual machine writes several times faster into memory that was freed a moment ago, which no recorder
            // gets.
            Thread.sleep(SETTLE.multipliedBy(2));
            double framesPerSecond = count / writePlainly(folder.resolve("plain"), count);
            figures.note(PLAIN, Metric.DISK, framesPerSecond * FRAME / 1e6);
            compete(
                    new Load(FRAME, count, OFFERED * framesPerSecond, Reliability.BEST_EFFORT),
                    folder,
                    Metric.DISK,
                    FRAME);
        }
        return figures.row(
                name, "Recording 8 MiB frames", Target.of(Metric.DISK, 1, NATIVE), Target.of(Metric.LOST, 0));
    }

    private Row small(String name, Path folder) throws IOException, InterruptedException {
        for (int round = 0; round < rounds; round++) {
            compete(new Load(SMALL, 5L * SMALL_RATE, SMALL_RATE, Reliability.BEST_EFFORT), folder, Metric.RATE, 1);
        }
        return figures.row(
                name, "Recording 64 B at 500,000 a second", Target.of(Metric.LOST, 0), Target.shown(Metric.RATE));
    }

    /** Native eCAL loses nothing only if the publisher waits for it, so it gets that chance too, with fewer messages. */
    private void compete(Load load, Path folder, Metric speed, int unitsPerMessage)
            throws IOException, InterruptedException {
        Map<String, Load> contestants = new LinkedHashMap<>(Map.of(OURS, load));

        if (nativeRecorder.isPresent()) {
            contestants.put(NATIVE, load);
            contestants.put(
                    NATIVE + ", publisher waits",
                    new Load(load.size(), Math.min(load.count(), 200_000), load.rate(), Reliability.RELIABLE));
        }
        for (Map.Entry<String, Load> contestant : contestants.entrySet()) {
            Path place = Files.createDirectory(folder.resolve("round"));
            Result result = record(contestant.getKey().startsWith(OURS), contestant.getValue(), place);
            figures.note(contestant.getKey(), speed, result.stored() / result.seconds() * unitsPerMessage / 1e6);
            figures.note(
                    contestant.getKey(),
                    Metric.LOST,
                    100 - 100.0 * result.stored() / contestant.getValue().count());
            Sandbox.remove(place);
        }
    }

    /** The time runs from the first send until the recorder has exited and the disk has its files. */
    private Result record(boolean ours, Load load, Path place) throws IOException, InterruptedException {
        try (Sandbox sandbox = new Sandbox()) {
            sandbox.configure(Map.of());
            String topic = sandbox.name();
            Child recorder = sandbox.start(
                    "recorder",
                    ours
                            ? Programs.plainJava(Keeper.class, List.of(), topic, place + "/recording.mcap")
                            : List.of(
                                    "sh",
                                    "-c",
                                    "exec \"$@\" >/dev/null 2>&1",
                                    "sh",
                                    nativeRecorder.orElseThrow(),
                                    "-r",
                                    "-d",
                                    place.toString(),
                                    "-n",
                                    "m",
                                    "--max-file-size",
                                    "1000",
                                    "--whitelist",
                                    topic));
            Child source = sandbox.start(
                    "source",
                    Programs.plainJava(
                            Source.class,
                            List.of(),
                            topic,
                            load.size(),
                            load.count(),
                            load.rate(),
                            load.reliability()));
            source.answer();
            Thread.sleep(SETTLE);
            long start = System.nanoTime();
            source.tell("send");
            if (source.answer(LIMIT).isEmpty()) {
                throw new IOException("the source did not finish");
            }
            recorder.terminate(LIMIT);
            try (Stream<Path> files = Files.walk(place)) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    try (FileChannel channel = FileChannel.open(file)) {
                        channel.force(true);
                    }
                }
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            try (Recording recording = Recording.open(place)) {
                long counted = recording.messageCount() + recording.losses().getOrDefault(topic, 0L);
                if (ours && counted != load.count()) {
                    System.err.println(
                            "bench: the recorder accounts for " + counted + " of " + load.count() + " messages");
                }

                return new Result(recording.messageCount(), seconds);
            }
        }
    }

    private static double writePlainly(Path file, int frames) throws IOException {
        byte[] noise = new byte[FRAME];
        new Random(1).nextBytes(noise);
        ByteBuffer frame = ByteBuffer.allocateDirect(FRAME).put(noise);
        long start = System.nanoTime();
        try (FileChannel channel = FileChannel.open(
                file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE, StandardOpenOption.DELETE_ON_CLOSE)) {
            for (int i = 0; i < frames; i++) {
                for (frame.clear(); frame.hasRemaining(); ) {
                    channel.write(frame);
                }
            }
            channel.force(true);
            return (System.nanoTime() - start) / 1e9;
        }
    }

    private List<Row> reading(String name, Path folder) throws IOException, InterruptedException {
        List<Integer> millions = List.of(10, 1);
        for (int size : millions) {
            Path place = Files.createDirectory(folder.resolve(size + "m"));
            record(true, new Load(SMALL, size * 1_000_000L, SMALL_RATE, Reliability.RELIABLE), place);
            try (Recording recording = Recording.open(place)) {
                recording.export(folder.resolve(size + "h"), Selection.all(), WriteOptions.defaults());
            }
        }
        List<Row> rows = new ArrayList<>();
        for (String format : List.of("h", "m")) {
            for (int round = 0; round < rounds; round++) {
                for (int size : millions) {
                    read(size + " million", folder.resolve(size + format));
                }
            }
            rows.add(figures.row(
                    name,
                    "Reading " + (format.equals("h") ? "a measurement" : "MCAP") + " with a 128 MB heap",
                    Target.of(Metric.TIME, 1.2, "1 million"),
                    Target.of(Metric.HEAP, 10, "1 million")));
        }
        return rows;
    }

    private void read(String contestant, Path path) throws IOException, InterruptedException {
        try (Sandbox sandbox = new Sandbox()) {
            long[] answer = sandbox.start("reader", Programs.plainJava(Browser.class, List.of("-Xmx128m"), path))
                    .answer(LIMIT)
                    .orElseThrow(() -> new IOException("reading took too long"));
            figures.note(contestant, Metric.TIME, answer[1] / 1e3 / answer[0]);
            figures.note(contestant, Metric.HEAP, answer[2] / 1e6);
        }
    }
}
