package ecal.tests.programs;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;

/** Starts the programs of programs.txt by name, on the module path. */
final class Programs {
    private Programs() {}

    static Child start(Sandbox sandbox, String name, String... arguments) {
        return Jvm.example(mainClass(name)).in(sandbox).start(arguments);
    }

    /** The output of a program that has ended well, each line without the prefix that it must have. */
    static List<String> output(Child program, String prefix) {
        assertThat(program.awaitExit()).as("%s", program).isZero();
        assertThat(program.errorLines()).allMatch(line -> line.startsWith("Waiting for a "));
        assertThat(program.lines()).allMatch(line -> line.startsWith(prefix));
        return program.lines().stream()
                .map(line -> line.substring(prefix.length()))
                .toList();
    }

    static String mainClass(String name) {
        try {
            return Files.readAllLines(Build.root().resolve("ecal.examples/programs.txt")).stream()
                    .map(line -> line.split(" +"))
                    .filter(words -> words[0].equals(name))
                    .findFirst()
                    .orElseThrow()[1];
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
