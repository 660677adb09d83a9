package ecal.tests.record;

import static ecal.tests.tools.Commands.jvm;
import static ecal.tests.tools.Commands.run;
import static ecal.tests.tools.Commands.start;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.examples.person.pb.Person;
import ecal.examples.table.Table;
import ecal.examples.table.TableStruct;
import ecal.record.PlayOptions;
import ecal.record.Player;
import ecal.record.Recorder;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import ecal.tests.harness.Sandbox;
import ecal.tests.harness.Wheel;
import ecal.tests.tools.Commands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands as processes, beside Java and native nodes. */
@NeedsWheel
class RecordAndPlayTest {
    private static final String PTY =
            "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
    private static final Duration HOUR = Duration.ofHours(1);

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Sandbox sandbox = nodes.sandbox().withRefresh(Commands.REFRESH);

    @TempDir
    Path folder;

    @Test
    void recordingWhatIsPlayedGivesTheSamePayloadsAndTypes() {
        Path first = folder.resolve("first.mcap");
        Path second = folder.resolve("second.mcap");
        DataType struct = TableStruct.CODEC.type();
        Ecal ecal = nodes.start("java");
        try (Child recorder = start(jvm(sandbox), "record --exclude secret -o", first.toString());
                NativePeer peer = NativePeer.start(sandbox)) {
            ecal.publisher("secret", Codec.string());
            send(ecal, "java/text", Codec.string(), "grüß");
            send(
                    ecal,
                    "java/proto",
                    Protobuf.codec(Person.getDefaultInstance()),
                    Person.newBuilder().setId(7).build());
            send(ecal, "java/struct", TableStruct.CODEC, new Table(1, (short) 2, (short) 3, 4, new byte[15]));
            send(ecal, "java/empty", Codec.bytes(), new byte[0]);
            assertThat(publisher(peer, "native/text", NativeOptions.text()).sendText("grüß"))
                    .isTrue();
            assertThat(publisher(peer, "native/proto", NativeOptions.person()).sendPerson("id: 7"))
                    .isTrue();
            assertThat(publisher(
                                    peer,
                                    "native/struct",
                                    NativeOptions.bytes(struct.name(), struct.encoding(), struct.descriptor()))
                            .sendPattern(28, 1))
                    .isTrue();
            assertThat(publisher(peer, "native/empty", NativeOptions.bytes()).send(new byte[0]))
                    .isTrue();
            finish(recorder);
        }
        ecal.close();
        try (Child recorder = start(jvm(sandbox), "record --json --exclude __sim_time__ -o", second.toString())) {
            run(sandbox, 0, "play --lossless --subscribers 8", first.toString());
            finish(recorder);
            assertThat(Commands.column(recorder, "messages")).hasSize(8).containsOnly("1");
        }

        Map<String, List<Object>> recorded = contents(first);
        assertThat(contents(second)).isEqualTo(recorded).hasSize(8);
        for (String origin : List.of("java/", "native/")) {
            assertThat(recorded.get(origin + "text")).startsWith(Codec.string().type(), "6772c3bcc39f");
            assertThat(recorded.get(origin + "proto")).contains("0807");
            assertThat(recorded.get(origin + "struct")).startsWith(struct);
            assertThat(recorded.get(origin + "empty")).startsWith(DataType.NONE, "");
        }
    }

    @Test
    void losslessDeliversEveryMessageToANativeSubscriberThatComesLate() {
        List<byte[]> messages = IntStream.range(0, 10_000)
                .mapToObj(i -> Pattern.numbered(i, 64))
                .toList();
        Path file = Drives.record(folder.resolve("burst.mcap"), "burst", Codec.bytes(), messages, HOUR);
        try (Child player = start(jvm(sandbox), "play --lossless --json", file.toString());
                NativePeer peer = NativePeer.start(sandbox)) {
            player.awaitErrorLine(line -> line.contains("waiting for a subscriber"));

            assertThat(peer.subscriber("burst", NativeOptions.burst()).awaitBurst(9999))
                    .isEqualTo(new NativeSubscriber.Burst(10_000, 0, 9999, true));
            assertThat(player.awaitExit()).as("%s", player).isZero();
            assertThat(Commands.column(player, "sent")).containsExactly("10000");
        }
    }

    @Test
    void manyTopicsArePlayedWithFewDescriptorsAndNobodyListeningIsSaid() {
        Ecal ecal = nodes.start("many");
        Path file = folder.resolve("many.mcap");
        try (Recorder _ = Recorder.start(ecal, file, Selection.all(), WriteOptions.defaults())) {
            Drives.numbers(300).forEach(topic -> send(ecal, topic, Codec.string(), topic));
        }
        ecal.close();

        Child player =
                run(jvm(sandbox).under("prlimit", "--nofile=128"), 0, "play --timeout 0 --speed max", file.toString());
        assertThat(player.errorLines()).containsExactly("ecal: sent 0 messages; 300 had no subscriber");
        assertThat(run(sandbox, 4, "play --timeout 0.1", file.toString()).errorLines())
                .last()
                .asString()
                .contains("nothing was played");
    }

    @Test
    void aRecorderThatIsEndedWhileItIsBehindStoresWhatWasPromisedAndOwnsUpToTheRest() {
        Path file = folder.resolve("behind.mcap");
        Ecal ecal = nodes.start("java");
        try (Child recorder = start(jvm(sandbox), "record careful free -o", file.toString())) {
            Publisher<String> careful = Nodes.connected(
                    ecal.publisher(
                            "careful",
                            Codec.string(),
                            options -> options.reliability(Reliability.RELIABLE).ringSlots(1 << 16)),
                    1);
            Publisher<String> free =
                    Nodes.connected(ecal.publisher("free", Codec.string(), options -> options.ringSlots(8)), 1);
            recorder.signal("STOP");
            for (String text : Drives.numbers(50_000)) {
                assertThat(List.of(careful.send(text), free.send(text))).containsOnly(SendResult.SENT);
            }
            recorder.signal("TERM");
            recorder.signal("CONT");
            assertThat(recorder.awaitExit()).as("%s", recorder).isEqualTo(5);
        }

        try (Recording recording = Recording.open(file)) {
            assertThat(recording.losses()).containsOnlyKeys("free");
            assertThat(recording.messageCount() + recording.losses().get("free"))
                    .isEqualTo(100_000);
        }
    }

    @Test
    void aCommandThatSendsLessThanItWasAskedSaysSo() {
        Subscriber<String> subscriber = nodes.start("java").subscriber("t", Codec.string());
        try (Child publisher = start(jvm(sandbox), "topic pub t hi -n 1000 --rate 1")) {
            Nodes.next(subscriber);
            publisher.signal("INT");
            assertThat(publisher.awaitExit()).as("%s", publisher).isEqualTo(5);
            assertThat(publisher.errorLines()).last().asString().contains("of 1000 messages");
        }
    }

    @Test
    void aKilledRecorderLeavesAFileThatIsReadAndRepaired() {
        Path file = folder.resolve("killed.mcap");
        Path repaired = folder.resolve("repaired.mcap");
        try (Child recorder = start(jvm(sandbox), "record t -o", file.toString())) {
            Publisher<String> publisher = acknowledged(nodes.start("java"), "t", Codec.string());
            Drives.numbers(100).forEach(publisher::send);
            Nodes.until(() -> Files.exists(file)
                    && Files.size(file) > 100
                    && Drives.values(file, Codec.string()).size() == 100);
            recorder.signal("KILL");
            recorder.awaitExit();
        }

        assertThat(run(sandbox, 0, "recording convert", file.toString(), repaired.toString())
                        .errorLines())
                .anyMatch(line -> line.contains("cut off"));
        assertThat(Judges.run("read-mcap", repaired)).hasSize(103).contains("summary 100 []");
    }

    @Test
    @NeedsNamespaces
    void aFullDiskEndsTheRecorderWithAnErrorAndAReadableFile() throws IOException {
        Path disk = Files.createDirectory(folder.resolve("disk"));
        String script =
                "mount -t tmpfs -o size=3m none \"$0\" && \"$@\"; status=$?; cp \"$0\"/* \"$0\"/..; exit $status";
        Jvm confined = jvm(sandbox)
                .under("unshare", "--user", "--map-root-user", "--mount", "sh", "-c", script, disk.toString());
        try (Child recorder =
                start(confined, "record t --json -o", disk.resolve("full.mcap").toString())) {
            Publisher<byte[]> publisher = acknowledged(nodes.start("java"), "t", Codec.bytes());
            IntStream.range(0, 100).forEach(i -> publisher.send(Pattern.of(50_000, i)));

            assertThat(recorder.awaitExit()).as("%s", recorder).isOne();
            assertThat(recorder.errorLines()).last().asString().contains("full.mcap", "No space left");
            Path file = folder.resolve("full.mcap");
            List<byte[]> stored = Drives.values(file, Codec.bytes());
            assertThat(stored)
                    .hasSizeBetween(40, 62)
                    .containsExactlyElementsOf(IntStream.range(0, stored.size())
                            .mapToObj(i -> Pattern.of(50_000, i))
                            .toList());
            assertThat(Commands.column(recorder, "messages")).containsExactly(String.valueOf(stored.size()));
            assertThat(Judges.run("read-mcap", file))
                    .contains("summary " + stored.size() + " []")
                    .anyMatch(line -> line.contains("ecal.losses"));
        }
    }

    @Test
    void keysStepSeekAndQuitOnATerminal() {
        Path file = Drives.record(folder.resolve("slow.mcap"), "t", Codec.string(), Drives.numbers(5), HOUR);
        Subscriber<String> subscriber = nodes.start("java").subscriber("t", Codec.string());
        try (Child player = start(onATerminal(), "play --paused", file.toString())) {
            player.awaitLine(line -> line.contains("space pauses"));
            for (String expected : List.of("0", "1")) {
                player.writeLine("s");
                assertThat(Nodes.next(subscriber).value()).isEqualTo(expected);
            }
            player.writeLine("\033[D\033[D+++ ");
            assertThat(Nodes.next(subscriber).value()).isEqualTo("1");
            player.writeLine("q");

            assertThat(player.awaitExit()).as("%s", player).isZero();
            assertThat(String.join("", player.lines()))
                    .contains("[#######-----------------------]", "paused", "x8", "sent 3 messages");
        }
    }

    @Test
    void aPreBufferIsSavedByAKeyAndAtTheEnd() {
        Path file = folder.resolve("incident.mcap");
        try (Child recorder = start(onATerminal(), "record t --pre-buffer 600 -o", file.toString())) {
            recorder.awaitLine(line -> line.contains("s saves"));
            Publisher<String> publisher = acknowledged(nodes.start("java"), "t", Codec.string());
            publisher.send("early");
            recorder.ask("s", line -> line.contains("wrote 1 messages"), Child.PATIENCE);
            publisher.send("late");
            recorder.writeLine("\003");
            assertThat(recorder.awaitExit()).as("%s", recorder).isEqualTo(130);
        }
        assertThat(Drives.values(file, Codec.string())).containsExactly("early");
        assertThat(Drives.values(folder.resolve("incident-2.mcap"), Codec.string()))
                .containsExactly("early", "late");
    }

    @Test
    void aRecorderShowsItsProgressOnATerminalAndEndsInTime() {
        Child recorder = run(
                onATerminal(),
                0,
                "record absent --duration 2 -o",
                folder.resolve("empty.mcap").toString());

        assertThat(String.join("", recorder.lines()))
                .contains("1 topics, 0 messages, 0 lost", "found no publisher of 'absent'", "recorded 0 messages");
    }

    private Jvm onATerminal() {
        return jvm(sandbox).under(Wheel.python().toString(), "-c", PTY);
    }

    private static void finish(Child recorder) {
        recorder.signal("INT");
        assertThat(recorder.awaitExit()).as("%s", recorder).isEqualTo(130);
    }

    private static <T> Publisher<T> acknowledged(Ecal ecal, String topic, Codec<T> codec) {
        return Nodes.connected(ecal.publisher(topic, codec, options -> options.acknowledgeTimeout(Nodes.WAIT)), 1);
    }

    private static <T> void send(Ecal ecal, String topic, Codec<T> codec, T value) {
        assertThat(acknowledged(ecal, topic, codec).send(value)).isEqualTo(SendResult.SENT);
    }

    private static NativePublisher publisher(NativePeer peer, String topic, NativeOptions options) {
        NativePublisher publisher = peer.publisher(topic, options.acknowledgeTimeout(Nodes.WAIT));
        publisher.awaitSubscribers(1);
        return publisher;
    }

    /** By topic: the type, payload and send time of its only message. */
    private static Map<String, List<Object>> contents(Path file) {
        try (Recording recording = Recording.open(file)) {
            assertThat(recording.warnings()).isEmpty();
            return recording
                    .messages(Selection.all(), Codec.bytes())
                    .collect(Collectors.toMap(
                            message -> message.channel().topic(),
                            message -> List.of(
                                    message.channel().type(),
                                    HexFormat.of().formatHex(message.value()),
                                    message.sendTime())));
        }
    }

    @Test
    void losslessDoesNotClaimWhatAStoppedSubscriberNeverRead() {
        Ecal ecal = nodes.start("java");
        Path file = folder.resolve("one.mcap");
        try (Recorder _ = Recorder.start(ecal, file, Selection.topics("t"), WriteOptions.defaults());
                Publisher<String> publisher = ecal.publisher("t", Codec.string())) {
            Nodes.connected(publisher, 1).send("only");
        }
        try (Recording recording = Recording.open(file);
                Player player = Player.open(
                        ecal, recording, Selection.all(), PlayOptions.defaults().lossless(true));
                Child echo = Commands.start(Commands.jvm(sandbox), "topic echo t")) {
            assertThat(player.awaitSubscribers(1, Nodes.WAIT) && player.step()).isTrue();
            echo.signal("STOP");
            player.seek(Instant.MIN);
            player.play();
            assertThat(player.awaitEnd(Duration.ofMillis(300))).isFalse();
            echo.signal("KILL");
            assertThat(player.awaitEnd(Nodes.WAIT)).isTrue();
            assertThat(List.of(player.status().sent(), player.status().uncertain()))
                    .containsExactly(1L, 1L);
        }
    }
}
