package ecal.tests.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The README and the manual stay true to the code, and the last release's snippets still compile. */
class ManualTest {
    private static final Pattern DECLARATION = Pattern.compile("(?m)^(?:public |final )*(?:class|record|enum) (\\w+)");
    /** Whole files make up the projects that other tests build. */
    private static final Pattern WHOLE_FILE = Pattern.compile("(?m)^(package|module) ");

    private static final String IMPORTS = Stream.of(
                    "ecal.api",
                    "ecal.api.codec",
                    "ecal.api.config",
                    "ecal.api.core",
                    "ecal.api.dispatch",
                    "ecal.api.logging",
                    "ecal.api.monitoring",
                    "ecal.api.protobuf",
                    "ecal.api.pubsub",
                    "ecal.api.service",
                    "ecal.api.struct",
                    "ecal.api.time",
                    "ecal.examples.fusion",
                    "ecal.examples.math.pb",
                    "ecal.examples.person.pb",
                    "ecal.mqtt",
                    "ecal.record",
                    "com.google.protobuf.Descriptors",
                    "java.lang.foreign",
                    "java.nio.file",
                    "java.time",
                    "java.util",
                    "java.util.concurrent",
                    "java.util.function")
            .map(name -> "import " + name + ".*;\n")
            .collect(Collectors.joining("", "import static org.assertj.core.api.Assertions.assertThat;\n", ""));

    static List<Page> pages() throws IOException {
        return Edition.CURRENT.pages();
    }

    @ParameterizedTest
    @EnumSource
    void everySnippetCompiles(Edition edition, @TempDir Path output) throws IOException {
        List<JavaFileObject> sources = new ArrayList<>();
        for (Page page : edition.pages()) {
            String folder = "manual/" + page.toString().replaceAll("\\W", "_");
            page.blocks("java").stream()
                    .filter(block -> !WHOLE_FILE.matcher(block).find())
                    .forEach(block -> sources.add(source(folder, "Snippet" + sources.size(), block)));
        }
        if (edition == Edition.CURRENT) {
            JavadocSnippets.all().forEach(block -> sources.add(source("javadoc", "Snippet" + sources.size(), block)));
        }
        StringWriter messages = new StringWriter();
        List<String> options =
                List.of("-proc:full", "-d", output.toString(), "-cp", System.getProperty("java.class.path"));

        boolean compiled = ToolProvider.getSystemJavaCompiler()
                .getTask(messages, null, null, options, null, sources)
                .call();

        assertThat(compiled).as("%s", messages).isTrue();
        assertThat(sources).hasSizeGreaterThan(25);
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyLinkLeadsSomewhere(Page page) {
        assertThat(page.links()).allSatisfy(link -> {
            String[] parts = link.split("#", 2);
            Path target = parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]);
            assertThat(target).exists();
            if (parts.length == 2) {
                assertThat(Page.read(target).anchors()).contains(parts[1]);
            }
        });
    }

    @Test
    void readmeListsEveryPage() throws IOException {
        List<Page> pages = pages();
        assertThat(pages.getFirst().links())
                .containsAll(pages.stream()
                        .skip(1)
                        .map(page -> "module-info-docs/" + page)
                        .toList());
    }

    /** A block declares a type, which the other blocks of its page can use, or else is the body of a method. */
    private static JavaFileObject source(String folder, String fallbackName, String block) {
        Matcher declared = DECLARATION.matcher(block);
        boolean isType = declared.find();
        String name = isType ? declared.group(1) : fallbackName;
        String body = isType
                ? block
                : "abstract class %s extends %s { void run() throws Exception {%n%s}}"
                        .formatted(name, SnippetContext.class.getName(), block);
        return SimpleJavaFileObject.forSource(
                URI.create("string:///" + folder + "/" + name + ".java"),
                "package " + folder.replace('/', '.') + ";\n" + IMPORTS + body);
    }
}
