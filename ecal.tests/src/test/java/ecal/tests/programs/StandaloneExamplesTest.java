package ecal.tests.programs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import ecal.codegen.StructProcessor;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Sandbox;
import ecal.tests.manual.Edition;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaCompiler.CompilationTask;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The examples that are one file each, called twins here, beside their siblings with flags. */
class StandaloneExamplesTest {
    private static final String TWINS = "ecal.examples.standalone";
    private static final Path EXAMPLES = Build.root().resolve("ecal.examples");
    private static final List<String> SENDERS = List.of(
            "hello.HelloSend",
            "blob.BlobSend",
            "person.PersonSend",
            "table.TableSend",
            "image.ImageSend",
            "math.MathClient");
    private static final List<String> RECEIVERS = List.of(
            "hello.HelloReceive",
            "blob.BlobReceive",
            "person.PersonReceive",
            "person.PersonDynamic",
            "table.TableReceive",
            "image.ImageReceive",
            "math.MathServer");

    static List<Edition> editions() {
        return Edition.differingIn(StandaloneExamplesTest::sources);
    }

    @ParameterizedTest
    @MethodSource("editions")
    void copiesOfThemWork(Edition edition, @TempDir Path classes) throws IOException {
        compileEachAloneInAnotherPackage(edition, classes);
        eachTalksToItsCounterpartAndToTheOneWithFlags(classes);
    }

    private static void compileEachAloneInAnotherPackage(Edition edition, Path output) throws IOException {
        List<JavaFileObject> copies = new ArrayList<>();
        sources(edition)
                .forEach((name, text) -> copies.add(SimpleJavaFileObject.forSource(
                        URI.create("string:///" + name + ".java"),
                        text.replace("package " + TWINS, "package " + packageOfCopy(name)))));
        // Of the examples' classes, the copies see only protoc's.
        for (String messages : List.of("ecal/examples/person/pb", "ecal/examples/math/pb")) {
            Path folder = Files.createDirectories(output.resolve(messages));
            for (Path file : list(EXAMPLES.resolve("target/classes").resolve(messages))) {
                Files.copy(file, folder.resolve(file.getFileName()));
            }
        }
        String classPath = list(EXAMPLES.resolve("target/modules")).stream()
                .filter(jar -> jar.getFileName().toString().matches("(ecal-api|protobuf-java).*"))
                .map(jar -> jar + File.pathSeparator)
                .collect(Collectors.joining("", "", output.toString()));
        StringWriter messages = new StringWriter();
        CompilationTask javac = ToolProvider.getSystemJavaCompiler()
                .getTask(messages, null, null, List.of("-d", output.toString(), "-cp", classPath), null, copies);
        javac.setProcessors(List.of(new StructProcessor()));

        assertThat(javac.call()).as("%s", messages).isTrue();
        assertThat(copies).hasSize(SENDERS.size() + RECEIVERS.size());
    }

    private static void eachTalksToItsCounterpartAndToTheOneWithFlags(Path copies) {
        try (Sandbox sandbox = Sandbox.create();
                Child twins = Jvm.testClass(Threads.class)
                        .withClasses(copies)
                        .in(sandbox)
                        .start();
                Child siblings = Jvm.testClass(Threads.class).in(sandbox).start()) {
            SENDERS.forEach(name -> twins.writeLine(twin(name)));
            awaitLines(
                    twins,
                    "NO_SUBSCRIBERS: Hello 1",
                    "NO_SUBSCRIBERS: bytes 01020301",
                    "NO_SUBSCRIBERS: person 1",
                    "NO_SUBSCRIBERS: table 1",
                    "NO_SUBSCRIBERS: frame 1",
                    "no server");

            RECEIVERS.forEach(name -> twins.writeLine(twin(name)));
            Stream.concat(RECEIVERS.stream(), SENDERS.stream())
                    .forEach(name -> siblings.writeLine("ecal.examples." + name));

            // From twin to twin. What the messages hold tells who sent them.
            awaitLines(
                    twins,
                    "CONNECTED: .*",
                    "SENT: Hello \\d+",
                    "received: Hello \\d+",
                    "received: bytes 010203.., clock \\d+",
                    "received: person \\d+, Ada with Rex",
                    "received: pb.People.Person id: \\d+ name: \"Ada\" .*",
                    "received: table \\d+, 3x5",
                    "received: frame \\d+ from rear, 307200 pixels",
                    "process " + twins.pid() + ": 6 \\* 7 = 42.0");
            // From sibling to twin.
            awaitLines(
                    twins,
                    "received: Hello from Java \\d+",
                    "received: bytes \\p{XDigit}{32}, clock \\d+",
                    "received: person \\d+, Example with Rex",
                    "received: pb.People.Person id: \\d+ name: \"Example\" .*",
                    "received: table \\d+, 5x3",
                    "received: frame \\d+ from front, \\d+ pixels",
                    "process " + siblings.pid() + ": 6 \\* 7 = 42.0");
            // From twin to sibling.
            awaitLines(
                    siblings,
                    "received: Hello \\d+",
                    "received: size=4 .*",
                    "received: id=\\d+ name=Ada .* dog.name=Rex .*",
                    "received: version=1 rows=3 cols=5 .*",
                    "received: frame (\\d+) from rear: 640x480, brightness \\1, .*",
                    "called: Divide\\(6.0, .*\\) = .* from process " + twins.pid() + " .*");
            assertThat(twins.errorLines()).isEmpty();
        }
    }

    private static String twin(String sibling) {
        String name = sibling.substring(sibling.indexOf('.') + 1);
        return packageOfCopy(name) + "." + name;
    }

    private static String packageOfCopy(String name) {
        return "copyOf" + name;
    }

    /** By the name of their class. */
    private static Map<String, String> sources(Edition edition) {
        Map<String, String> sources = new TreeMap<>();
        try {
            for (Path file : list(edition.root().resolve("ecal.examples/src/main/java/" + TWINS.replace('.', '/')))) {
                sources.put(file.getFileName().toString().replace(".java", ""), Files.readString(file));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        sources.remove("package-info");
        return sources;
    }

    private static void awaitLines(Child child, String... patterns) {
        for (String pattern : patterns) {
            assertThatCode(() -> child.awaitLine(line -> line.matches(pattern)))
                    .as(pattern)
                    .doesNotThrowAnyException();
        }
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }

    /** Runs each class that its input names on a thread, because a JVM for each would take too long. */
    static final class Threads {
        public static void main(String[] args) throws Exception {
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
            for (String name = input.readLine(); name != null; name = input.readLine()) {
                Method main = Class.forName(name).getMethod("main", String[].class);
                Thread.ofPlatform().name(name).start(() -> {
                    try {
                        main.invoke(null, (Object) new String[0]);
                    } catch (ReflectiveOperationException e) {
                        throw new IllegalStateException(e);
                    }
                });
            }
        }
    }
}
