package ecal.examples.demo;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts another JVM like this one, from a module path, a class path or a linked image. */
final class JavaCommand {
    /** Flags that the launcher derives from the main module, or that claim a port which only one JVM can have. */
    private static final List<String> NOT_INHERITED =
            List.of("-Djdk.module.main", "-agentlib:jdwp", "-Xrunjdwp", "-Dcom.sun.management.jmxremote");

    /** Their content is among this JVM's flags already. */
    private static final List<String> FLAG_VARIABLES =
            List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

    private JavaCommand() {}

    static ProcessBuilder of(Class<?> main, String... arguments) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        // These include the module path and every -Decal.* setting.
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> NOT_INHERITED.stream().noneMatch(flag::startsWith))
                .forEach(command::add);
        if (main.getModule().isNamed()) {
            command.addAll(List.of("--module", main.getModule().getName() + "/" + main.getName()));
        } else {
            command.addAll(List.of("--class-path", System.getProperty("java.class.path"), main.getName()));
        }
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command);
        FLAG_VARIABLES.forEach(builder.environment()::remove);
        return builder;
    }
}
