package ecal.tests.image;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The Maven of this build, with a local repository of its own that holds this build's artifacts. */
final class PrivateMaven {
    private static final String VERSION = System.getProperty("ecal.test.version");

    // Releases only: a snapshot of ours that the user once installed must not stand in for this build's.
    private static final String CACHE = """
            <id>cache</id><url>%s</url>
            <releases><checksumPolicy>ignore</checksumPolicy></releases>
            <snapshots><enabled>false</enabled></snapshots>
            """.formatted(Path.of(System.getProperty("ecal.test.repository"))
            .toUri()
            .toString()
            .replace("&", "&amp;"));

    private static final String SETTINGS = """
            <settings>
              <profiles>
                <profile>
                  <id>cache</id>
                  <repositories><repository>%1$s</repository></repositories>
                  <pluginRepositories><pluginRepository>%1$s</pluginRepository></pluginRepositories>
                </profile>
              </profiles>
            </settings>
            """.formatted(CACHE);

    private final Path repository;
    private final Path settings;

    PrivateMaven(Path folder) throws IOException {
        repository = folder.resolve("repository");
        settings = Files.writeString(folder.resolve("settings.xml"), SETTINGS);
        for (String name : List.of("bom", "application", "parent")) {
            install("ecal-" + name, "pom", "ecal.link/" + name + "/pom.xml");
        }
        install("ecal", "pom", "ecal.link/ecal/pom.xml");
        install("ecal", "jar", "ecal.link/ecal/target/ecal-" + VERSION + ".jar");
        for (String name : List.of("api", "shm", "net", "codegen", "link")) {
            install("ecal-" + name, "pom", "ecal." + name + "/pom.xml");
            install("ecal-" + name, "jar", "ecal." + name + "/target/ecal-" + name + "-" + VERSION + ".jar");
        }
    }

    /** What the user's repository lacks is downloaded. */
    void run(Path project, String... arguments) {
        run(project, System.getProperty("ecal.test.mavenJava"), arguments);
    }

    /** The same on JDK 25, for a project that selects no toolchain. */
    void runOnThisJdk(Path project, String... arguments) {
        run(project, System.getProperty("java.home"), arguments);
    }

    private void run(Path project, String javaHome, String[] arguments) {
        // Takes the place of the settings file that is less likely to name a mirror or a proxy.
        boolean userHasSettings = Files.exists(Path.of(System.getProperty("user.home"), ".m2", "settings.xml"));
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("ecal.test.maven"), "bin", "mvn")
                                .toString(),
                        "--batch-mode",
                        "--no-transfer-progress",
                        userHasSettings ? "--global-settings" : "--settings",
                        settings.toString(),
                        "-Pcache",
                        "-Dmaven.repo.local=" + repository)
                .directory(project.toFile());
        builder.command().addAll(List.of(arguments));
        builder.environment().keySet().removeAll(List.of("MAVEN_BASEDIR", "MAVEN_PROJECTBASEDIR", "MAVEN_ARGS"));
        builder.environment().put("JAVA_HOME", javaHome);
        builder.environment().merge("MAVEN_OPTS", " -XX:TieredStopAtLevel=1 -XX:+UseSerialGC", String::concat);
        try (Child maven = Child.start("mvn", builder)) {
            assertThat(maven.awaitExit(Duration.ofMinutes(5))).as("%s", maven).isZero();
        }
    }

    private void install(String artifact, String type, String source) throws IOException {
        Path folder = Files.createDirectories(repository.resolve("ecal", artifact, VERSION));
        Files.copy(Build.root().resolve(source), folder.resolve(artifact + "-" + VERSION + "." + type));
    }
}
