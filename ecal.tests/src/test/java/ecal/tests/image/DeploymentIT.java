package ecal.tests.image;

import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.monitoring.Snapshot;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import ecal.tests.manual.Edition;
import ecal.tests.manual.ForEachEdition;
import ecal.tests.manual.Page;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;

/** Builds the uber jar and the Spring Boot application of deployment.md. Their peer is the {@code ecal} command. */
class DeploymentIT extends ForEachEdition {
    private static final String POM = """
            <project>
              <modelVersion>4.0.0</modelVersion>
              <groupId>com.example</groupId><artifactId>%s</artifactId><version>1</version>
              %s
            </project>
            """;
    private static final String ECAL = "<dependency><groupId>ecal</groupId><artifactId>ecal</artifactId><version>"
            + System.getProperty("ecal.test.version") + "</version></dependency>";

    private static Path projects;

    @AutoClose
    final Sandbox sandbox = Sandbox.create();

    static List<Edition> editions() {
        return Edition.ofPages("deployment.md");
    }

    @BeforeParameterizedClassInvocation
    static void build(Edition edition, @TempDir Path folder) throws IOException {
        projects = folder;
        Page page = edition.page("deployment.md");
        edition.page("tutorial.md").writeFiles(folder.resolve("tutorial"));
        String shade = page.blocks("xml").getFirst();
        writeTalker("shaded", shade);
        writeTalker(
                "relocated",
                shade.replace(
                        "<transformers>",
                        "<relocations><relocation><pattern>ecal</pattern><shadedPattern>my.ecal</shadedPattern></relocation></relocations><transformers>"));
        page.writeFiles(folder.resolve("rover"));
        writePom("rover", """
                <parent>
                  <groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-parent</artifactId>
                  <version>4.2.0</version><relativePath/>
                </parent>
                <properties><java.version>25</java.version></properties>
                <dependencies>
                  %s
                  <dependency><groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter</artifactId></dependency>
                </dependencies>
                <build><plugins>
                  <plugin><groupId>org.springframework.boot</groupId><artifactId>spring-boot-maven-plugin</artifactId></plugin>
                </plugins></build>
                """.formatted(ECAL));
        Files.writeString(
                folder.resolve("pom.xml"),
                POM.formatted(
                        "both",
                        "<packaging>pom</packaging><modules><module>shaded</module><module>relocated</module><module>rover</module></modules>"));
        new PrivateMaven(folder).runOnThisJdk(folder, "package");
    }

    @Test
    void anUberJarWithOneServiceFileHasBothTransports() throws IOException {
        try (JarFile jar = new JarFile(jarOf("shaded").toFile())) {
            assertThat(new String(
                            jar.getInputStream(jar.getEntry("META-INF/services/ecal.api.spi.TransportProvider"))
                                    .readAllBytes(),
                            StandardCharsets.UTF_8))
                    .hasLineCount(1);
        }
        // It is found over UDP, and reached over shared memory alone.
        try (Child peer = echo("greeting", "--set=subscriber.layer.udp.enable=false");
                Child talker = start("shaded")) {
            assertThat(talker.awaitExit()).as("%s", talker).isZero();
            assertThat(talker.lines()).containsExactly("Hello 1: SENT", "Hello 2: SENT", "Hello 3: SENT");
            assertThat(talker.errorLines()).isEmpty();
            peer.awaitLine("Hello 3"::equals);
        }
    }

    @Test
    void aJarThatLacksATransportsClassSaysWhatToKeep() throws IOException {
        Files.createDirectories(jarOf("trimmed").getParent());
        try (FileSystem jar = FileSystems.newFileSystem(Files.copy(jarOf("shaded"), jarOf("trimmed")))) {
            Files.delete(jar.getPath("ecal/shm/ShmTransportProvider.class"));
            Files.delete(jar.getPath("ecal/net/NetTransportProvider.class"));
        }
        try (Child talker = start("trimmed")) {
            assertThat(talker.awaitExit()).isOne();
            assertThat(talker.errorLines()).anyMatch(line -> line.contains("keep all of ecal-shm and ecal-net"));
        }
    }

    /** It reads the sandbox's settings only under their relocated names. */
    @Test
    void aJarWithRelocatedNamesSaysSo() {
        try (Child talker = start("relocated")) {
            until(() -> talker.errorLines().stream().anyMatch(line -> line.contains("settings are ignored")));
            talker.signal("TERM");
            assertThat(talker.awaitExit()).isIn(0, 143);
        }
    }

    @Test
    void aSpringBeanSendsItsLastMessageOnSigterm() {
        try (Ecal observer = Ecal.initialize("observer", sandbox.configuration());
                Child peer = echo("motors");
                Child rover = start("rover")) {
            rover.awaitLine(line -> line.contains("Started Rover"));
            until(() -> {
                Snapshot now = observer.monitoring().snapshot();
                return now.publishers().stream()
                        .anyMatch(one -> now.subscribers().stream()
                                .anyMatch(other -> one.layerTo(other).isPresent()));
            });

            rover.signal("TERM");

            assertThat(rover.awaitExit()).isEqualTo(143);
            assertThat(rover.lines()).contains("stop motors: SENT");
            peer.awaitLine("stop"::equals);
        }
    }

    private Child echo(String topic, String... more) {
        String[] arguments = Stream.concat(Stream.of("topic", "echo", topic), Stream.of(more))
                .toArray(String[]::new);
        return Launchers.start(
                Build.root().resolve("ecal.tools/target/image/bin/ecal"),
                Launchers.options(sandbox, "-XX:TieredStopAtLevel=1"),
                arguments);
    }

    private Child start(String project) {
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
        command.addAll(Launchers.options(
                sandbox, "-XX:TieredStopAtLevel=1", "-jar", jarOf(project).toString()));
        if (project.equals("relocated")) {
            command.replaceAll(option -> option.replace("-Decal.", "-Dmy.ecal."));
        }
        return Child.start(project, new ProcessBuilder(command));
    }

    private static Path jarOf(String project) {
        return projects.resolve(project + "/target/" + project + "-1.jar");
    }

    private static void writeTalker(String project, String shadePlugin) throws IOException {
        String talker = "/src/main/java/robot/Talker.java";
        Files.createDirectories(projects.resolve(project + talker).getParent());
        Files.copy(projects.resolve("tutorial/app" + talker), projects.resolve(project + talker));
        writePom(project, """
                <properties><maven.compiler.release>25</maven.compiler.release></properties>
                <dependencies>%s</dependencies>
                <build><plugins>
                  <plugin><artifactId>maven-compiler-plugin</artifactId><version>3.16.0</version></plugin>
                  %s
                </plugins></build>
                """.formatted(ECAL, shadePlugin));
    }

    private static void writePom(String project, String content) throws IOException {
        Files.writeString(projects.resolve(project + "/pom.xml"), POM.formatted(project, content));
    }
}
