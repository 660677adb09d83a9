package ecal.link;

import java.io.File;
import java.io.IOException;
import java.lang.module.FindException;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Makes the runtime image of one module, unless the image is up to date. */
public final class Link {
    private static final String FINGERPRINT = "lib/ecal-link.sha256";
    private static final List<String> CHRONICLE_FLAGS = List.of(
            "--add-opens=java.base/java.lang.reflect=chronicle.core",
            "--add-opens=java.base/sun.nio.ch=chronicle.core",
            "--add-exports=java.base/jdk.internal.ref=chronicle.core",
            "-Dslf4j.internal.verbosity=ERROR");

    private final Path programsFile;
    private final Path classes;
    private final Path dependencies;
    private final Path image;
    private final Path work;

    Link(Path programsFile, Path classes, Path dependencies, Path image) {
        this.programsFile = programsFile;
        this.classes = classes;
        this.dependencies = dependencies;
        this.image = image;
        work = image.resolveSibling(image.getFileName() + ".work");
    }

    /** Takes programs.txt, the folder of the module's classes, the folder of its dependencies, and the image. */
    public static void main(String[] args) throws IOException {
        if (args.length != 4) {
            System.err.println("Usage: ecal.link.Link PROGRAMS_FILE CLASSES_FOLDER JARS_FOLDER IMAGE_FOLDER");
            System.exit(2);
        }
        try {
            new Link(Path.of(args[0]), Path.of(args[1]), Path.of(args[2]), Path.of(args[3])).run();
        } catch (LinkException | FindException e) {
            String cause = e.getCause() == null ? "" : ": " + e.getCause().getMessage();
            System.err.println("Cannot link " + args[3] + ": " + e.getMessage() + cause);
            System.exit(1);
        }
    }

    void run() throws IOException {
        if (!Files.isRegularFile(classes.resolve("module-info.class"))) {
            throw new LinkException("an image needs a module: add a module-info.java, or set ecal.image.skip to true");
        }
        if (Files.exists(image) && !Files.exists(image.resolve(FINGERPRINT))) {
            throw new LinkException("it exists and is not an image made by ecal-link: remove it");
        }
        List<Program> programs = Program.readAll(programsFile, classes);
        Path jdk = Path.of(System.getProperty("java.home"), "release");
        String fingerprint = Trees.fingerprint(List.of(programsFile, classes, dependencies, jdk, ownCode()));
        if (!Files.exists(image)
                || !Files.readString(image.resolve(FINGERPRINT)).equals(fingerprint)) {
            replaceImage(programs, fingerprint);
        }
        Files.setLastModifiedTime(image, FileTime.from(Instant.now()));
    }

    /** No file of the old image is overwritten, because a running JVM has them mapped. */
    private void replaceImage(List<Program> programs, String fingerprint) throws IOException {
        Trees.delete(work);
        Files.createDirectories(work);
        try {
            Path fresh = work.resolve("new");
            String module = ModuleFinder.of(classes)
                    .findAll()
                    .iterator()
                    .next()
                    .descriptor()
                    .name();
            jlink(module, fresh);
            for (Program program : programs) {
                program.writeLauncher(fresh.resolve("bin"), module);
            }
            Files.writeString(fresh.resolve(FINGERPRINT), fingerprint);
            if (Files.exists(image)) {
                Files.move(image, work.resolve("old"));
            }
            Files.move(fresh, image);
        } finally {
            Trees.delete(work);
        }
    }

    /** Every dependency is linked, required or not, so that service providers such as ecal.shm are there. */
    private void jlink(String module, Path output) throws IOException {
        Set<ModuleReference> libraries = ModuleFinder.of(dependencies).findAll();
        Descriptors descriptors = new Descriptors(libraries);
        Set<String> names = new TreeSet<>(Set.of(module));
        List<String> modulePath = new ArrayList<>(List.of(classes.toString()));
        for (ModuleReference library : libraries) {
            names.add(library.descriptor().name());
            modulePath.add(explicitJar(library, descriptors).toString());
        }
        String[] arguments = {
            "--module-path=" + String.join(File.pathSeparator, modulePath),
            "--add-modules=" + String.join(",", names),
            "--add-options=" + String.join(" ", flagsFor(names)),
            "--compress=zip-6",
            "--strip-java-debug-attributes",
            "--no-header-files",
            "--no-man-pages",
            "--ignore-signing-information",
            "--output=" + output
        };
        ToolProvider jlink = ToolProvider.findFirst("jlink")
                .orElseThrow(() -> new LinkException("this Java has no jlink: build with a full JDK"));
        if (jlink.run(System.out, System.err, arguments) != 0) {
            throw new LinkException("jlink failed, for the reason above");
        }
    }

    private Path explicitJar(ModuleReference library, Descriptors descriptors) throws IOException {
        Path jar = Path.of(library.location().orElseThrow());
        if (!library.descriptor().isAutomatic()) {
            return jar;
        }
        Path copy = Files.copy(jar, work.resolve(library.descriptor().name() + ".jar"));
        try (FileSystem content = FileSystems.newFileSystem(copy)) {
            Files.write(content.getPath("module-info.class"), descriptors.derive(library));
        }
        return copy;
    }

    private static List<String> flagsFor(Set<String> modules) {
        // Both protobuf and Chronicle use Unsafe.
        List<String> flags = new ArrayList<>(List.of("--sun-misc-unsafe-memory-access=allow"));
        Stream.of("ecal.shm", "com.github.luben.zstd_jni")
                .filter(modules::contains)
                .forEach(module -> flags.add("--enable-native-access=" + module));
        if (modules.contains("chronicle.core")) {
            flags.addAll(CHRONICLE_FLAGS);
        }
        return flags;
    }

    private static Path ownCode() {
        return Path.of(URI.create(
                Link.class.getProtectionDomain().getCodeSource().getLocation().toString()));
    }
}
