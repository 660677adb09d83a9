package ecal.tests.manual;

import ecal.tests.harness.Build;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Whose manual and examples a test follows. The library under test is always today's. */
public enum Edition {
    CURRENT,
    RELEASED;

    /** Leaves out the release while its examples are still today's, because they take long to build. */
    public static List<Edition> differingIn(Function<Edition, ?> examples) {
        boolean same = Build.hasLastRelease() && examples.apply(CURRENT).equals(examples.apply(RELEASED));
        return same ? List.of(CURRENT) : List.of(values());
    }

    public static List<Edition> ofPages(String... names) {
        return differingIn(edition ->
                Stream.of(names).map(name -> edition.page(name).allBlocks()).toList());
    }

    public Path root() {
        return this == CURRENT ? Build.root() : Build.lastRelease();
    }

    public Page page(String name) {
        return Page.read(root().resolve("module-info-docs").resolve(name));
    }

    /** The README, and then the manual. */
    List<Page> pages() throws IOException {
        try (Stream<Path> manual = Files.list(root().resolve("module-info-docs"))) {
            return Stream.concat(Stream.of(root().resolve("README.md")), manual.sorted())
                    .filter(file -> file.toString().endsWith(".md"))
                    .map(Page::read)
                    .toList();
        }
    }
}
