package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Compiles a program as C11 with gcc, or as C++ with g++, and allows no warning. */
final class Gcc {
    private Gcc() {}

    static Path compile(Path folder, String compiler, String source) throws IOException, InterruptedException {
        boolean installed = Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(entry -> Files.isExecutable(Path.of(entry, compiler)));
        String missing = compiler + " is not on the PATH; install it to check the generated headers";
        if (Boolean.getBoolean("ecal.test.required")) {
            assertThat(installed).as(missing).isTrue();
        }
        assumeTrue(installed, missing);
        Path program = folder.resolve("program-" + compiler);
        Files.writeString(folder.resolve("program.c"), source);
        Command.run(
                folder,
                compiler,
                compiler.equals("gcc") ? "-std=c11" : "-std=c++17",
                "-Wall",
                "-Wextra",
                "-Wpedantic",
                "-Werror",
                "program.c",
                "-o",
                program.toString());
        return program;
    }
}
