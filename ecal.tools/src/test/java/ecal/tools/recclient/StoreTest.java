package ecal.tools.recclient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.tools.cli.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the tables, {@code @} stands for the test's folder. The store is {@code @/dir}, named by the link {@code @/alias}. */
class StoreTest {
    private Path folder;
    private Path top;
    private Store store;

    @BeforeEach
    void prepare(@TempDir Path temporary) throws IOException {
        folder = temporary.toRealPath();
        top = Files.createDirectory(folder.resolve("dir"));
        Files.createDirectory(top.resolve("taken"));
        Files.createFile(top.resolve("file"));
        Files.createSymbolicLink(top.resolve("link"), Files.createDirectory(folder.resolve("outside")));
        Files.createSymbolicLink(top.resolve("dangling"), folder.resolve("outside/new"));
        store = new Store(Files.createSymbolicLink(folder.resolve("alias"), top));
    }

    @ParameterizedTest
    @CsvSource({
        "'', m, m",
        "day/1, m, day/1/m",
        "day, '', day",
        "@/dir/day, m, day/m",
        "@/alias/day, m, day/m",
        "@/outside/ecal_meas, m, m",
        "@/dir2, m, m",
        "@/dir/../outside, m, m",
        "../outside, m, m",
        "link/.., m, m",
        "'', /a//m/, a/m"
    })
    void everyRootLeadsBelowTheStore(String root, String name, String place) {
        assertThat(store.create(root.replace("@", folder.toString()), name))
                .isEqualTo(top.resolve(place))
                .isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource({
        "'', '', must name a folder",
        "@/outside, '', must name a folder",
        "'', ., must name a folder",
        "'', ../outside/m, must name a folder",
        "day, a/../../m, must name a folder",
        "link, m, symbolic link",
        "'', link/a/m, symbolic link",
        "dangling, m, symbolic link",
        "'', dangling, exists",
        "'', taken, exists",
        "file, m, cannot create",
        "'', 'a\rb', control characters",
        "'a\0b', m, control characters"
    })
    void aBadPathIsRefusedAndLeavesNothing(String root, String name, String reason) throws IOException {
        List<Path> before = everything();

        assertThatThrownBy(() -> store.create(root.replace("@", folder.toString()), name))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining(reason);
        assertThat(everything()).isEqualTo(before);
    }

    @Test
    void aFileIsNoStore() {
        assertThatThrownBy(() -> new Store(top.resolve("file")))
                .isInstanceOf(Failure.class)
                .hasMessageContaining("must be a folder");
    }

    private List<Path> everything() throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.sorted().toList();
        }
    }
}
