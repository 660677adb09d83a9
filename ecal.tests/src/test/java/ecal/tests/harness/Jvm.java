package ecal.tests.harness;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds the command line of a child JVM that uses this JDK and the mapper of this test run. */
public final class Jvm {
    private static final List<String> QUICK_START =
            List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData");

    private final String name;
    private final List<String> launch;

    private final String chronicleModule;
    private final List<String> options = new ArrayList<>();
    private final List<String> wrapper = new ArrayList<>();
    private final ProcessBuilder builder = new ProcessBuilder();
    private String nativeAccess;
    private boolean chronicle = Build.usesChronicle();

    private Jvm(String name, List<String> launch, String nativeModule, String chronicleModule) {
        this.name = name;
        this.launch = new ArrayList<>(launch);
        nativeAccess = "--enable-native-access=" + nativeModule;
        this.chronicleModule = chronicleModule;
    }

    /** A class with a main method, on the class path of the tests. */
    public static Jvm testClass(Class<?> main) {
        List<String> launch = List.of("-cp", ClassArchive.CLASS_PATH, main.getName());
        Jvm jvm = new Jvm(main.getSimpleName(), launch, "ALL-UNNAMED", "ALL-UNNAMED");
        jvm.options.addAll(ClassArchive.options());
        return jvm;
    }

    /** A main class of the module ecal.examples, by its full name, on the module path. */
    public static Jvm example(String mainClass) {
        Path target = Build.root().resolve("ecal.examples/target");
        String modules = target.resolve("classes") + File.pathSeparator + target.resolve("modules");
        List<String> launch = List.of("-p", modules, "-m", "ecal.examples/" + mainClass);
        return new Jvm(mainClass, launch, "ecal.shm", "chronicle.core");
    }

    /** A test class that sees ecal.api and one transport, both on the module path, and no other module of ours. */
    public static Jvm withOnly(String transport, Class<?> main) {
        Path target = Build.root().resolve("ecal.examples/target");
        String absent = transport.equals("ecal.shm") ? "ecal-net.jar" : "ecal-shm.jar";
        String modules = Stream.of(target.resolve("modules").toFile().listFiles())
                .filter(jar -> !jar.getName().equals(absent))
                .map(File::toString)
                .collect(Collectors.joining(File.pathSeparator));
        String classes = Build.root().resolve("ecal.tests/target/test-classes").toString();
        List<String> launch = List.of("-p", modules, "--add-modules", transport, "-cp", classes, main.getName());
        return new Jvm(main.getSimpleName(), launch, transport, "chronicle.core");
    }

    /** Passes the sandbox's settings as system properties. */
    public Jvm in(Sandbox sandbox) {
        sandbox.settings().forEach((key, value) -> property("ecal." + key, value));
        return this;
    }

    public Jvm property(String key, Object value) {
        return option("-D" + key + "=" + value);
    }

    public Jvm withoutNativeAccess() {
        options.removeAll(ClassArchive.options());
        nativeAccess = "--illegal-native-access=deny";
        return this;
    }

    /** Puts the jars in a directory, such as those of another release, ahead of the class path. */
    public Jvm withLibrary(String directory) {
        return withClasses(Path.of(directory, "*"));
    }

    /** Puts an entry ahead of the class path. */
    public Jvm withClasses(Path entry) {
        options.removeAll(ClassArchive.options());
        launch.set(1, entry + File.pathSeparator + launch.get(1));
        return this;
    }

    /** Adds a JVM option such as {@code -Xmx64m}. */
    public Jvm option(String option) {
        options.add(option);
        return this;
    }

    public Jvm environment(String variable, String value) {
        builder.environment().put(variable, value);
        return this;
    }

    /** Gives or withholds Chronicle's flags, whatever this test run uses. */
    public Jvm chronicle(boolean flags) {
        chronicle = flags;
        return this;
    }

    /** Runs the JVM through another command, such as {@code nsenter}. */
    public Jvm under(String... command) {
        wrapper.addAll(List.of(command));
        return this;
    }

    public Child start(String... arguments) {
        List<String> command = new ArrayList<>(wrapper);
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(QUICK_START);
        command.addAll(List.of("-Dstdout.encoding=UTF-8", "-Dstderr.encoding=UTF-8"));
        command.add(nativeAccess);
        if (chronicle) {
            command.addAll(List.of(
                    "--add-opens=java.base/java.lang.reflect=" + chronicleModule,
                    "--add-opens=java.base/sun.nio.ch=" + chronicleModule,
                    "--add-exports=java.base/jdk.internal.ref=" + chronicleModule,
                    "--sun-misc-unsafe-memory-access=allow",
                    "-Dslf4j.internal.verbosity=ERROR"));
        }
        command.addAll(options);
        command.addAll(launch);
        command.addAll(List.of(arguments));
        return Child.start(name, builder.command(command));
    }
}
