package ecal.tests.image;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import ecal.tests.harness.Wheel;
import ecal.tests.manual.Edition;
import ecal.tests.manual.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Follows tutorial.md section by section: saves its files, types its commands, and expects its output. */
class TutorialIT {
    private static final String CTRL_C = "^C";

    @AutoClose
    final Sandbox sandbox = Sandbox.create();

    @TempDir
    Path folder;

    private Path project;
    private PrivateMaven maven;

    private record Step(String command, List<String> output) {
        static Step parse(String text) {
            List<String> lines = text.lines().toList();
            return new Step(lines.getFirst(), lines.subList(1, lines.size()));
        }

        boolean keepsRunning() {
            return output.contains(CTRL_C);
        }
    }

    private static List<Pattern> patterns(List<String> output) {
        return output.stream()
                .filter(line -> !line.equals(CTRL_C))
                .map(line -> Pattern.compile(Pattern.quote(line).replace("…", "\\E.*\\Q")))
                .toList();
    }

    static List<Edition> editions() {
        return Edition.ofPages("tutorial.md", "testing.md");
    }

    @ParameterizedTest
    @MethodSource("editions")
    void worksAsWritten(Edition edition) throws IOException {
        project = folder.resolve("robot");
        maven = new PrivateMaven(folder);
        sandbox.writeYaml(folder);
        int commands = 0;
        for (Page section : edition.page("tutorial.md").sections()) {
            section.writeFiles(project);
            List<Step> steps = section.blocks("console").stream()
                    .flatMap(block -> Stream.of(block.split("(?m)^\\$ ")).skip(1))
                    .map(Step::parse)
                    .toList();
            follow(steps);
            commands += steps.size();
        }
        assertThat(commands).isGreaterThan(10);
        addTheUnitTest(edition.page("testing.md"));
    }

    /** The page on testing goes on with the same project. */
    private void addTheUnitTest(Page testing) throws IOException {
        List<String> xml = testing.blocks("xml");
        Path pom = project.resolve("app/pom.xml");
        Files.writeString(
                pom,
                Files.readString(pom)
                        .replace("<dependencies>", "<dependencies>" + xml.get(0))
                        .replace("<plugins>", "<plugins>" + xml.get(1)));
        testing.writeFiles(project);

        maven.runOnThisJdk(project, "test");

        assertThat(project.resolve("app/target/surefire-reports/robot.AlarmTest.txt"))
                .content()
                .contains("Tests run: 1, Failures: 0");
    }

    /** A program that keeps running has the first terminal until the section ends. */
    private void follow(List<Step> steps) {
        for (int i = 0; i < steps.size(); i++) {
            Step step = steps.get(i);
            if (step.command().startsWith("mvn ")) {
                maven.runOnThisJdk(
                        project, step.command().substring("mvn ".length()).split(" "));
                continue;
            }
            try (Child program = start(step.command())) {
                if (step.keepsRunning()) {
                    follow(steps.subList(i + 1, steps.size()));
                    i = steps.size();
                    patterns(step.output().subList(0, step.output().indexOf(CTRL_C)))
                            .forEach(line -> program.awaitLine(line.asMatchPredicate()));
                    program.signal("INT");
                }
                assertThat(program.awaitExit(Duration.ofSeconds(60)))
                        .as("%s", program)
                        .isIn(0, step.keepsRunning() ? 130 : 0);
                check(step, program);
            }
        }
    }

    private static void check(Step step, Child program) {
        List<Pattern> expected = patterns(step.output());
        assertThat(program.lines())
                .as("%s", program)
                .hasSameSizeAs(expected)
                .zipSatisfy(expected, (line, pattern) -> assertThat(line).matches(pattern));
    }

    /** The path is that of the tutorial's set-up, with the tests' Python for the one that it installs. */
    private Child start(String command) {
        ProcessBuilder shell = new ProcessBuilder("sh", "-c", "exec " + command)
                .directory(project.toFile())
                .redirectErrorStream(true);
        shell.environment().put("ECAL_DATA", folder.toString());
        shell.environment()
                .put(
                        "PATH",
                        String.join(
                                ":",
                                System.getProperty("java.home") + "/bin",
                                Build.root() + "/ecal.tools/target/image/bin",
                                Wheel.python().getParent().toString(),
                                System.getenv("PATH")));
        return Child.start(command, shell);
    }
}
