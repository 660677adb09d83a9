package ecal.tests.programs;

import static ecal.tests.harness.Nodes.WAIT;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Wheel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node gets along with the program's own hooks, and with a JVM or system that denies it things. */
class InItsProcessTest {
    private static final int HOOKS = 12;

    /** Kills the caller of sched_setattr or membarrier on x86-64. */
    private static final String FILTER = """
            import ctypes, os, struct, sys
            def step(*words): return struct.pack("HBBI", *words)
            code = step(0x20, 0, 0, 0) + b"".join(step(0x15, 0, 1, n) + step(6, 0, 0, 1 << 31) for n in (314, 324))
            code = ctypes.create_string_buffer(code + step(6, 0, 0, 0x7FFF0000))
            libc = ctypes.CDLL(None)
            assert libc.prctl(38, 1, 0, 0, 0) == libc.prctl(22, 2, struct.pack("HP", 6, ctypes.addressof(code)), 0, 0) == 0
            os.execv(sys.argv[1], sys.argv[1:])
            """;

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final String topic = nodes.sandbox().topic("words");

    /** Sends from many hooks, some of which the JDK starts before the node's and some after. It also hears itself. */
    public static void main(String[] arguments) throws InterruptedException {
        Ecal ecal = Ecal.initialize("program");
        Ecal.initialize("second").subscriber(arguments[0], Codec.string()).onMessage(_ -> {});
        Publisher<String> publisher =
                ecal.publisher(arguments[0], Codec.string(), o -> o.reliability(Reliability.RELIABLE));
        for (int i = 1; i <= HOOKS; i++) {
            long delay = i * 20_000_000L;
            Thread endless = Thread.ofPlatform().daemon().unstarted(InItsProcessTest::parkForEver);
            Runtime.getRuntime()
                    .addShutdownHook(Thread.ofPlatform().name("ecal-app").unstarted(() -> {
                        if (arguments[1].equals("threads")) {
                            endless.start();
                            Executors.newSingleThreadExecutor().execute(() -> {});
                        }
                        LockSupport.parkNanos(delay);
                        publisher.send("last");
                    }));
        }
        assertThat(publisher.awaitSubscribers(2, WAIT)).as(publisher::dump).isTrue();
        Thread.ofPlatform().daemon(arguments[1].equals("return")).start(InItsProcessTest::parkForEver);
        switch (arguments[1]) {
            case "exit", "threads" -> System.exit(0);
            case "virtual" -> Thread.startVirtualThread(() -> System.exit(0)).join();
            default -> {}
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"threads", "virtual", "return"})
    void theProgramsHooksCanSendUntilTheyEnd(String way) {
        assertThat(lastWords(program(), way)).isEqualTo(Layer.RING);
    }

    @Test
    void theRingWorksWithUnsafeDenied() {
        assertThat(lastWords(program().chronicle(true).option("--sun-misc-unsafe-memory-access=deny"), "exit"))
                .isEqualTo(Layer.RING);
    }

    @Test
    @NeedsWheel
    @EnabledOnOs(architectures = "amd64")
    void theRingWorksUnderAFilterThatKillsForOptionalCalls() {
        assertThat(lastWords(program().under(Wheel.python().toString(), "-c", FILTER), "exit"))
                .isEqualTo(Layer.RING);
    }

    @Test
    void deniedNativeAccessNamesTheFlag() {
        try (Child program = program().withoutNativeAccess().start(topic, "exit")) {
            program.awaitErrorLine(line -> line.contains("start the JVM with --enable-native-access=ALL-UNNAMED"));
        }
    }

    @Test
    void theFilesOfARingArePrivate() throws IOException {
        nodes.start("reading").subscriber(topic, Codec.string());
        String dump = Nodes.connected(nodes.start("writing").publisher(topic, Codec.string()), 1)
                .dump();
        String ring = dump.replaceAll("(?s).*layer RING[^\\[]*\\[(\\w+)].*", "$1");

        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(Path.of("/dev/shm", ring))))
                .isEqualTo("rw-------");
    }

    private static void parkForEver() {
        while (true) {
            LockSupport.park();
        }
    }

    private Jvm program() {
        return Jvm.testClass(InItsProcessTest.class).in(nodes.sandbox());
    }

    private Layer lastWords(Jvm jvm, String way) {
        Subscriber<String> subscriber = nodes.start("witness").subscriber(topic, Codec.string());
        try (Child program = jvm.start(topic, way)) {
            assertThat(program.awaitExit()).as("%s", program).isZero();
        }
        List<Sample<String>> heard =
                Stream.generate(() -> Nodes.next(subscriber)).limit(HOOKS).toList();
        return heard.getLast().layer();
    }
}
