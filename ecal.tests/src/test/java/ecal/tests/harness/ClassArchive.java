package ecal.tests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.tools.EcalCommand;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The classes that most child JVMs load, archived once for all of them. That saves each two fifths of its start. */
final class ClassArchive {
    private static final Map<Boolean, String> BY_BEING_JAR = Stream.of(
                    System.getProperty("java.class.path").split(File.pathSeparator))
            .collect(
                    Collectors.partitioningBy(entry -> entry.endsWith(".jar"), Collectors.joining(File.pathSeparator)));

    /** Only jars can be archived, and they must come first. */
    static final String CLASS_PATH = BY_BEING_JAR.get(true) + File.pathSeparator + BY_BEING_JAR.get(false);

    private static List<String> options;

    private ClassArchive() {}

    /** Loads the classes. */
    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("archive")) {
            ecal.publisher("archive", Codec.string());
            ecal.server("archive");
        }
        EcalCommand.main(new String[] {"topic", "list"});
    }

    /** A JVM that the archive does not fit does without, and is not to say so. */
    static synchronized List<String> options() {
        if (options == null) {
            options = List.of();
            if (!Boolean.getBoolean("ecal.test.emulated")) {
                options = List.of("-XX:SharedArchiveFile=" + archive(), "-Xlog:cds*=off,aot*=off");
            }
        }
        return options;
    }

    private static Path archive() {
        Path target = Build.root().resolve("ecal.tests/target");
        Path archive = target.resolve("classes.jsa");
        long newest = Stream.of(BY_BEING_JAR.get(true).split(File.pathSeparator))
                .mapToLong(jar -> new File(jar).lastModified())
                .max()
                .orElse(0);
        try (FileChannel channel = FileChannel.open(
                        target.resolve("classes.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                FileLock _ = channel.lock()) {
            if (archive.toFile().lastModified() < newest) {
                dump(target.resolve("classes.list"), archive);
            }
            return archive;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void dump(Path list, Path archive) {
        try (Sandbox sandbox = Sandbox.create();
                Child training = Jvm.testClass(ClassArchive.class)
                        .in(sandbox)
                        .option("-XX:DumpLoadedClassList=" + list)
                        .start()) {
            assertThat(training.awaitExit()).as("%s", training).isZero();
        }
        try (Child dump = Child.start(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xshare:dump",
                "-XX:+UseSerialGC",
                "-XX:SharedClassListFile=" + list,
                "-XX:SharedArchiveFile=" + archive,
                "-cp",
                BY_BEING_JAR.get(true))) {
            assertThat(dump.awaitExit()).as("%s", dump).isZero();
        }
    }
}
