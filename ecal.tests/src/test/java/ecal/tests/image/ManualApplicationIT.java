package ecal.tests.image;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import ecal.tests.manual.Edition;
import ecal.tests.manual.ForEachEdition;
import ecal.tests.manual.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;

/** Builds the application of jlink.md from that page's blocks, and starts it with that page's commands. */
class ManualApplicationIT extends ForEachEdition {
    private static Page page;
    private static Path project;

    static List<Edition> editions() {
        return Edition.ofPages("jlink.md");
    }

    @BeforeParameterizedClassInvocation
    static void build(Edition edition, @TempDir Path folder) throws IOException {
        page = edition.page("jlink.md");
        project = folder.resolve("my weather");
        assertThat(page.writeFiles(project)).hasSize(6);
        new PrivateMaven(folder).run(project, "package");
    }

    @Test
    void runsOnTheClassPathWithNoFlags() throws IOException {
        exchangeWithJava("java -cp ");
    }

    @Test
    void runsOnTheModulePath() throws IOException {
        exchangeWithJava("java -p ");
    }

    @Test
    void runsFromItsImageWithoutWarning() throws IOException {
        Path launcher = project.resolve(commandOfManual("target/image/"));
        try (Sandbox sandbox = Sandbox.create()) {
            assertThat(exchange(role -> Launchers.start(launcher, Launchers.options(sandbox), role)))
                    .isEmpty();
        }
    }

    private static void exchangeWithJava(String start) throws IOException {
        List<String> words = List.of(commandOfManual(start).replace("'", "").split(" "));
        try (Sandbox sandbox = Sandbox.create()) {
            List<String> errors = exchange(role -> {
                ProcessBuilder java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString());
                java.command().addAll(Launchers.options(sandbox));
                java.command().addAll(words.subList(1, words.size()));
                java.command().add(role);
                return Child.start(role, java.directory(project.toFile()));
            });
            assertThat(errors)
                    .as("only the JDK's own warnings")
                    .allMatch(line -> line.isEmpty() || line.startsWith("WARNING: "));
        }
    }

    /** Returns what the two processes wrote to stderr. */
    private static List<String> exchange(Function<String, Child> start) throws IOException {
        try (Child receiver = start.apply("receive");
                Child sender = start.apply("send")) {
            assertThat(receiver.awaitLine(line -> line.startsWith("Reading")))
                    .isEqualTo("Reading[station=7, celsius=21.5]");
            assertThat(receiver.awaitLine(line -> line.startsWith("text"))).isEqualTo("text: \"Sunny\"");
            assertThat(sharedMemoryOf(receiver)).containsAnyElementsOf(sharedMemoryOf(sender));
            List<String> errors = new ArrayList<>(receiver.errorLines());
            errors.addAll(sender.errorLines());
            return errors;
        }
    }

    private static List<String> sharedMemoryOf(Child process) throws IOException {
        return Files.readAllLines(Path.of("/proc/" + process.pid() + "/maps")).stream()
                .filter(line -> line.contains("/dev/shm/"))
                .map(line -> line.substring(line.indexOf("/dev/shm/")))
                .toList();
    }

    private static String commandOfManual(String start) {
        return page.text()
                .lines()
                .filter(line -> line.startsWith(start))
                .findFirst()
                .orElseThrow();
    }
}
