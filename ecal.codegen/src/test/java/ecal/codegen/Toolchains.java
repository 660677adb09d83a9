package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Builds and runs generated code in other languages, and allows no warning. A missing tool skips the test. */
final class Toolchains {
    static final Path ROOT = Path.of(System.getProperty("ecal.test.root"));

    private Toolchains() {}

    /** As C11 with gcc, or as C++ with g++. A read beyond a buffer ends the program. */
    static Path compileC(Path folder, String compiler, String source) throws IOException, InterruptedException {
        requireOnPath(compiler);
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
                "-fsanitize=address",
                // Older sanitizers crash where the kernel places programs anywhere.
                "-no-pie",
                "program.c",
                "-o",
                program.toString());
        return program;
    }

    static Path compileRust(Path folder, String source) throws IOException, InterruptedException {
        requireOnPath("rustc");
        Files.writeString(folder.resolve("program.rs"), source);
        Command.run(folder, "rustc", "--edition=2021", "-Dwarnings", "program.rs", "-o", "program-rust");
        return folder.resolve("program-rust");
    }

    /** Returns the output of a script that runs in the folder. */
    static String runPython(Path folder, String script) throws IOException, InterruptedException {
        String python =
                install(".mvn/test-python", "numpy did not install; that needs python3 with venv, and a package index");
        Files.writeString(folder.resolve("program.py"), script);
        return Command.run(folder, python, "-B", "-Werror", "program.py");
    }

    /** Builds with this JVM, in a process that ends with the build and uses no network. */
    static String runGradle(Path folder, String task) throws IOException, InterruptedException {
        String gradle = install(".mvn/test-gradle", "Gradle 9 did not install; that needs micromamba");
        String options = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx512m";
        return Command.run(
                folder,
                "env",
                "JAVA_HOME=" + System.getProperty("java.home"),
                "GRADLE_OPTS=" + options,
                gradle,
                "--offline",
                "--no-daemon",
                "--no-watch-fs",
                "-Dorg.gradle.jvmargs=" + options,
                "--gradle-user-home",
                ROOT.resolve("target/gradle-home").toString(),
                task);
    }

    /** Runs a script that prints where it has put a tool. */
    private static String install(String script, String failure) throws IOException, InterruptedException {
        Process setUp = new ProcessBuilder("bash", ROOT.resolve(script).toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String tool = new String(setUp.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        require(setUp.waitFor() == 0, failure);
        return tool;
    }

    private static void require(boolean present, String missing) {
        if (Boolean.getBoolean("ecal.test.required")) {
            assertThat(present).as(missing).isTrue();
        }
        assumeTrue(present, missing);
    }

    private static void requireOnPath(String tool) {
        require(
                Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                        .anyMatch(entry -> Files.isExecutable(Path.of(entry, tool))),
                tool + " is not on the PATH; install it to check the generated code");
    }
}
