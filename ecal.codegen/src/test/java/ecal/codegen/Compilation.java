package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import ecal.api.struct.EcalStruct;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.annotation.processing.Processor;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.jspecify.annotations.NullMarked;

/** One run of javac in this process, with every lint warning on. */
final class Compilation {
    static final String API = pathOf(EcalStruct.class, Message.class, NullMarked.class);

    private final Path folder;
    private final List<Path> sources = new ArrayList<>();
    private final List<String> options = new ArrayList<>(List.of("-Xlint:all"));
    private String dependencies = API;
    private String pathOption = "--class-path";
    private List<Processor> processors = List.of(new StructProcessor());

    Compilation(Path folder) {
        this.folder = folder;
    }

    static String pathOf(Class<?>... types) {
        List<String> entries = new ArrayList<>();
        for (Class<?> type : types) {
            try {
                entries.add(Path.of(type.getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .toURI())
                        .toString());
            } catch (URISyntaxException e) {
                throw new IllegalStateException(e);
            }
        }
        return String.join(File.pathSeparator, entries);
    }

    /** Puts the package and the annotations' import on the text's first line, which keeps the line numbers. */
    Compilation source(String className, String text) throws IOException {
        int dot = className.lastIndexOf('.');
        String declaration = dot < 0 ? "" : "package " + className.substring(0, dot) + "; ";
        return file(className.replace('.', '/'), declaration + "import ecal.api.struct.*; " + text);
    }

    Compilation module(String text) throws IOException {
        pathOption = "--module-path";
        return file("module-info", text);
    }

    Compilation dependingOn(Path entry) {
        dependencies += File.pathSeparator + entry;
        return this;
    }

    Compilation options(String... more) {
        options.addAll(List.of(more));
        return this;
    }

    /** Without any, javac looks for processors itself. */
    Compilation processors(Processor... chosen) {
        processors = List.of(chosen);
        return this;
    }

    Path classes() {
        return folder.resolve("classes");
    }

    Path generated() {
        return folder.resolve("generated");
    }

    /** Returns every diagnostic. */
    List<Diagnostic<? extends JavaFileObject>> run() throws IOException {
        List<String> all = new ArrayList<>(options);
        all.addAll(List.of(
                pathOption,
                dependencies,
                "-d",
                Files.createDirectories(classes()).toString(),
                "-s",
                Files.createDirectories(generated()).toString()));
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        try (StandardJavaFileManager files =
                javac.getStandardFileManager(diagnostics, Locale.ROOT, StandardCharsets.UTF_8)) {
            JavaCompiler.CompilationTask task =
                    javac.getTask(null, files, diagnostics, all, null, files.getJavaFileObjectsFromPaths(sources));
            if (!processors.isEmpty()) {
                task.setProcessors(processors);
            }
            task.call();
        }
        return diagnostics.getDiagnostics();
    }

    Compilation succeed() throws IOException {
        assertThat(options("-Werror").run()).isEmpty();
        return this;
    }

    /** It reads a folder, and so has nothing to close. */
    ClassLoader load() throws IOException {
        return new URLClassLoader(new URL[] {classes().toUri().toURL()}, Compilation.class.getClassLoader());
    }

    private Compilation file(String name, String text) throws IOException {
        Path file = folder.resolve("src").resolve(name + ".java");
        Files.createDirectories(file.getParent());
        sources.add(Files.writeString(file, text));
        return this;
    }
}
