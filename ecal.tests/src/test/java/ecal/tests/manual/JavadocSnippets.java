package ecal.tests.manual;

import ecal.tests.harness.Build;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The snippets in the Javadoc of the packages that are exported to everyone. */
final class JavadocSnippets {
    private static final Pattern EXPORT = Pattern.compile("(?m)^ *exports ([\\w.]+);");
    private static final Pattern MARGIN = Pattern.compile("(?m)^ *\\* ?");
    private static final String START = "{@snippet";

    private JavadocSnippets() {}

    /** Each declares a type or is the body of a method. They belong in one package, since some use another's type. */
    static List<String> all() {
        return sources().flatMap(source -> bodies(read(source)).stream()).toList();
    }

    /** The snippets in the source file of an exported top-level type. */
    static List<String> of(Class<?> type) {
        String file = type.getName().replace('.', '/') + ".java";
        return sources()
                .filter(source -> source.endsWith(file))
                .flatMap(source -> bodies(read(source)).stream())
                .toList();
    }

    static List<String> bodies(String source) {
        return Stream.of(source.split(Pattern.quote(START)))
                .skip(1)
                .map(rest -> rest.substring(rest.indexOf('\n') + 1, closingBrace(rest)))
                .map(body -> MARGIN.matcher(body).replaceAll(""))
                .toList();
    }

    /** As for javadoc, a snippet ends at the first brace that closes none of its own. */
    private static int closingBrace(String text) {
        int depth = 0;
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) == '{') {
                depth++;
            } else if (text.charAt(i) == '}' && --depth < 0) {
                return i;
            }
        }
        throw new IllegalArgumentException("This snippet does not end: " + START + text);
    }

    private static Stream<Path> sources() {
        return list(Build.root())
                .map(module -> module.resolve("src/main/java/module-info.java"))
                .filter(Files::exists)
                .flatMap(info -> EXPORT.matcher(read(info))
                        .results()
                        .map(export -> info.resolveSibling(export.group(1).replace('.', '/'))))
                .flatMap(JavadocSnippets::list)
                .filter(file -> file.toString().endsWith(".java"));
    }

    private static Stream<Path> list(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList().stream();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
