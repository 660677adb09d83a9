package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import com.palantir.javapoet.JavaFile;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import org.eclipse.jdt.core.compiler.batch.BatchCompiler;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Eclipse's compiler, which VS Code uses too, generates what javac does, or refuses. */
class EclipseCompilerTest {
    private static final String DRIVE = """
            @EcalStruct public record Drive(lib.Mode mode, lib.Pose pose, lib.Pose.Level level, Drive.Own own) {
                public enum Own { Z, A }
            }""";

    @TempDir
    static Path folder;

    private static Compilation byJavac;

    @BeforeAll
    static void compileWithJavac() throws IOException {
        Compilation library = new Compilation(folder.resolve("lib"))
                .module("module lib { requires transitive ecal.api; exports lib; }")
                .source("lib.Mode", "public enum Mode { IDLE, DRIVING, BRAKING }")
                .source("lib.Pose", """
                        @EcalStruct public record Pose(int z, @Unsigned @Length(3) short[] m, Mode mode, @MaxLength(9) String a) {
                            @EcalEnum(bytes = 1) public enum Level { @Fallback NONE, @EnumValue(7) HIGH, EXTREME }
                        }""")
                .succeed();
        ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(
                        System.out,
                        System.err,
                        "-cf",
                        folder.resolve("lib.jar").toString(),
                        "-C",
                        library.classes().toString(),
                        ".");
        byJavac = new Compilation(folder.resolve("javac"))
                .dependingOn(library.classes())
                .source("app.Drive", DRIVE)
                .succeed();
    }

    @ParameterizedTest
    @ValueSource(strings = {"lib/classes", "lib.jar"})
    void takesTheTypesOfALibraryAsTheyWereDeclared(String library, @TempDir Path out) {
        assertThat(compile(out, "-cp", pathWith(library))).isEmpty();

        for (String file : List.of("Drive.h", "DriveStruct.java", "DriveWriter.java", "DriveView.java")) {
            assertThat(out.resolve("app/" + file))
                    .hasSameTextualContentAs(byJavac.generated().resolve("app/" + file));
        }
    }

    @Test
    void refusesAnEnumWhoseClassFileItDoesNotHandOut(@TempDir Path out) throws IOException {
        Path module = Files.writeString(out.resolve("module-info.java"), "module app { requires lib; }");

        assertThat(compile(out, "--module-path", pathWith("lib.jar"), module.toString()))
                .contains("the order of the constants of lib.Mode", "build with javac");
        assertThat(out.resolve("app/Drive.h")).doesNotExist();
    }

    private static String pathWith(String library) {
        return Compilation.API + File.pathSeparator + folder.resolve(library);
    }

    /** Returns the compiler's errors. */
    private static String compile(Path out, String... more) {
        List<String> arguments = new ArrayList<>(List.of(
                "-25",
                "-nowarn",
                "-d",
                out.toString(),
                "-s",
                out.toString(),
                "-processorpath",
                Compilation.pathOf(StructProcessor.class, JavaFile.class),
                "-processor",
                StructProcessor.class.getName(),
                folder.resolve("javac/src/app/Drive.java").toString()));
        arguments.addAll(List.of(more));
        StringWriter output = new StringWriter();
        PrintWriter writer = new PrintWriter(output);
        BatchCompiler.compile(arguments.toArray(String[]::new), writer, writer, null);
        return output.toString();
    }
}
