package ecal.codegen;

import static ecal.codegen.Generated.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.codec.Codec;
import ecal.api.core.EcalException;
import ecal.api.struct.Structs;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A library is edited and built again, and an application that uses it is not. */
class LibraryEditsTest {
    private static final List<String> GEARS = List.of("PARK", "FORWARD", "REVERSE");
    private static final List<String> MODES = List.of("OFF", "ON", "AUTO");
    private static final List<String> AXES = List.of("x", "y", "z");

    @TempDir
    static Path folder;

    private static Compilation application;

    enum Edit {
        APPEND,
        INSERT,
        REORDER,
        RENAME,
        REMOVE;

        List<String> apply(List<String> names, String fresh, Random random) {
            List<String> edited = new ArrayList<>(names);
            int at = random.nextInt(names.size());
            switch (this) {
                case APPEND -> edited.add(fresh);
                case INSERT -> edited.add(at, fresh);
                case REORDER -> Collections.swap(edited, at, (at + 1) % names.size());
                case RENAME -> edited.set(at, fresh);
                case REMOVE -> edited.remove(at);
                default -> throw new AssertionError(this);
            }
            return edited;
        }
    }

    @BeforeAll
    static void compileApplication() throws IOException {
        application = new Compilation(folder.resolve("app"))
                .dependingOn(library("first", GEARS, MODES, AXES).classes())
                .source("app.Drive", "@EcalStruct public record Drive(lib.Gear gear, long id) {}")
                .source("app.Fix", "@EcalStruct public record Fix(long id, lib.Position position, long speed) {}")
                .succeed();
    }

    @ParameterizedTest
    @EnumSource
    void aConstantKeepsItsNameOrIsRefused(Edit edit) throws Exception {
        Random random = new Random(RandomFamily.SEED + edit.ordinal());
        List<String> gears = edit.apply(Edit.REORDER.apply(GEARS, "", random), "NEW", random);
        ClassLoader loader = beside(library("gears" + edit, gears, MODES, AXES));
        Generated drive = new Generated(loader, "app.Drive");
        Codec<Object> codec = drive.codec("CODEC");

        for (Object gear : loader.loadClass("lib.Gear").getEnumConstants()) {
            Object record = drive.type("").getConstructors()[0].newInstance(gear, 7L);
            if (GEARS.contains(gear.toString())) {
                assertThat(Structs.dynamic().readerFor(codec.type()).apply(MemorySegment.ofArray(drive.encode(record))))
                        .containsEntry("gear", gear.toString());
            } else {
                assertThatThrownBy(() -> drive.encode(record))
                        .hasMessageContainingAll("Drive.gear", "lib.Gear", "NEW", "compile");
            }
        }
        for (String gear : GEARS) {
            MemorySegment message = MemorySegment.ofArray(Structs.encode(codec.type(), Map.of("gear", gear)));
            if (gears.contains(gear)) {
                assertThat(call(codec.decode(message), "gear")).hasToString(gear);
                assertThat(call(drive.codec("VIEW").decode(message), "gear")).hasToString(gear);
            } else {
                assertThatThrownBy(() -> codec.decode(message))
                        .isInstanceOf(EcalException.class)
                        .hasMessageContainingAll("Drive.gear", "lib.Gear", gear, "compile");
            }
        }
        assertThat(new Generated(loader, "app.Fix").codec("CODEC").type().name())
                .as("a struct that the edit leaves alone")
                .isEqualTo("Fix");
    }

    @ParameterizedTest
    @EnumSource
    void aNestedStructWithAnotherLayoutIsRefused(Edit edit) throws Exception {
        Random random = new Random(RandomFamily.SEED + edit.ordinal());
        Compilation library = random.nextBoolean()
                ? library("modes" + edit, GEARS, edit.apply(MODES, "NEW", random), AXES)
                : library("axes" + edit, GEARS, MODES, edit.apply(AXES, "w", random));

        assertThatThrownBy(() -> new Generated(beside(library), "app.Fix").codec("VIEW"))
                .isInstanceOf(IncompatibleClassChangeError.class)
                .hasMessageContainingAll("Fix", "Position", "compile both again");
    }

    @Test
    void aLibraryThatIsBehindItsOwnEnumIsRefusedByTheCompiler() throws IOException {
        Compilation newer = new Compilation(folder.resolve("enum"))
                .processors()
                .options("-proc:none")
                .source("lib.Mode", "public enum Mode { OFF, AUTO, ON }")
                .succeed();

        assertThat(new Compilation(folder.resolve("later"))
                        .dependingOn(newer.classes())
                        .dependingOn(folder.resolve("first/classes"))
                        .source("app.Fix", "@EcalStruct public record Fix(lib.Position position) {}")
                        .run())
                .singleElement()
                .satisfies(error -> assertThat(error.getMessage(Locale.ROOT))
                        .contains("lib.Position", "compile its library again"));
    }

    private static Compilation library(String name, List<String> gears, List<String> modes, List<String> axes)
            throws IOException {
        return new Compilation(folder.resolve(name))
                .source("lib.Gear", "public enum Gear { " + String.join(", ", gears) + " }")
                .source("lib.Mode", "public enum Mode { " + String.join(", ", modes) + " }")
                .source(
                        "lib.Position",
                        "@EcalStruct(extensible = true) public record Position(Mode mode, long "
                                + String.join(", long ", axes) + ") {}")
                .succeed();
    }

    private static ClassLoader beside(Compilation library) throws IOException {
        URL[] path = {
            application.classes().toUri().toURL(), library.classes().toUri().toURL()
        };
        return new URLClassLoader(path, LibraryEditsTest.class.getClassLoader());
    }
}
