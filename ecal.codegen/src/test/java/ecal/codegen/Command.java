package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs a program to its end. */
final class Command {
    private Command() {}

    /** Returns the output, and fails the test with it unless the program succeeds. */
    static String run(Path folder, String... command) throws IOException, InterruptedException {
        Path output = Files.createTempFile(folder, "output", ".txt");
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            int status = process.waitFor();
            String text = Files.readString(output);
            assertThat(status).as("%s printed:%n%s", command[0], text).isZero();
            return text;
        } finally {
            process.destroyForcibly();
        }
    }
}
