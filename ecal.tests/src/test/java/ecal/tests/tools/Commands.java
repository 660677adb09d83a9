package ecal.tests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Sandbox;
import ecal.tools.EcalCommand;
import ecal.tools.payload.Json;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the {@code ecal} command as a process. */
public final class Commands {
    /** The registration period for a command's peers. */
    public static final Duration REFRESH = Duration.ofMillis(100);

    /** The default. A command listens for one period, and a shorter one is over before a busy machine has run it. */
    private static final Duration OWN_REFRESH = Duration.ofSeconds(1);

    private Commands() {}

    public static Jvm jvm(Sandbox sandbox) {
        return Jvm.testClass(EcalCommand.class)
                .in(sandbox.withRefresh(OWN_REFRESH))
                .chronicle(false)
                .option("--sun-misc-unsafe-memory-access=allow")
                .option("-Dslf4j.internal.verbosity=ERROR");
    }

    /** The words are split at spaces; further arguments are taken whole. */
    public static Child start(Jvm jvm, String words, String... more) {
        return jvm.start(
                Stream.concat(Stream.of(words.split(" ")), Stream.of(more)).toArray(String[]::new));
    }

    public static Child run(Jvm jvm, int exitCode, String words, String... more) {
        try (Child command = start(jvm, words, more)) {
            assertThat(command.awaitExit()).as("%s", command).isEqualTo(exitCode);
            return command;
        }
    }

    public static Child run(Sandbox sandbox, int exitCode, String words, String... more) {
        return run(jvm(sandbox), exitCode, words, more);
    }

    /** One field of every JSON line, as text. */
    public static List<String> column(Child command, String field) {
        return command.lines().stream()
                .map(line -> String.valueOf(((Map<?, ?>) Json.read(line)).get(field)))
                .toList();
    }
}
