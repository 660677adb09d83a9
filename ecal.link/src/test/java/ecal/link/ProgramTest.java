package ecal.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProgramTest {
    @TempDir
    Path folder;

    @Test
    void skipsCommentsAndDescriptions() throws IOException {
        assertThat(read("# name, class\n\none app.Main\r\ntwo\tapp.Main  It's the second"))
                .containsExactly(new Program("one", "app.Main"), new Program("two", "app.Main"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"alone", "../up app.Main", "quote app.Main'"})
    void namesTheLineThatIsMalformed(String line) {
        assertThatThrownBy(() -> read("\n" + line)).hasMessageContaining("programs.txt:2: write a name");
    }

    @Test
    void namesAMissingClass() {
        assertThatThrownBy(() -> read("one app.Mian")).hasMessageEndingWith(":1: the module has no class app.Mian");
    }

    @Test
    void aLauncherReplacesNothing() throws IOException {
        Path java = Files.writeString(folder.resolve("java"), "the JVM");
        assertThatThrownBy(() -> new Program("java", "app.Main").writeLauncher(folder, "app"))
                .hasMessageContaining("the name java is taken");
        assertThat(java).hasContent("the JVM");
    }

    private List<Program> read(String text) throws IOException {
        Files.createFile(Files.createDirectory(folder.resolve("app")).resolve("Main.class"));
        return Program.readAll(Files.writeString(folder.resolve("programs.txt"), text), folder);
    }
}
