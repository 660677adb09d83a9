package ecal.tests.image;

import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Starts the launchers of an image as on a machine without Java. */
final class Launchers {
    private Launchers() {}

    static Child start(Path launcher, List<String> options, String... arguments) {
        ProcessBuilder builder = new ProcessBuilder(
                "env", "-i", "PATH=/nonexistent", "JAVA_OPTS=" + String.join(" ", options), launcher.toString());
        builder.command().addAll(List.of(arguments));
        return Child.start(launcher.toString(), builder);
    }

    static List<String> options(Sandbox sandbox, String... more) {
        Stream<String> settings = sandbox.settings().entrySet().stream()
                .map(setting -> "-Decal." + setting.getKey() + "=" + setting.getValue());
        return Stream.concat(settings, Stream.of(more)).toList();
    }
}
