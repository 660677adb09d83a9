package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import com.palantir.javapoet.JavaFile;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GeneratedSourceTest {
    private static final String EVERYTHING = """
            /** Documented. */
            public interface Kinds {
                /** Documented. */
                enum Mode { /** Off. */ OFF, /** On. */ ON }
                /** Documented. */
                @EcalEnum(bytes = 1, unsigned = true) enum Level { /** None. */ NONE }
                /** Documented. */
                @EcalEnum(bytes = 8) enum Mask { /** None. */ @Fallback NONE }
                /** Documented. */
                enum Tilt { /** Flat. */ @Fallback FLAT }
                /** Documented.
                 * @param text text */
                @EcalStruct(extensible = true) record Note(@MaxLength(9) String text) {}
                /** Documented.
                 * @param x x */
                @EcalStruct(packed = true) record Point(int x) {}
                /** Documented.
                 %1$s */
                @EcalStruct(alignment = 64) record All(%2$s) {}
                /** Documented.
                 %3$s */
                @EcalStruct(extensible = true) record Varying(%4$s) {}
            }
            """;

    @TempDir
    Path folder;

    @Test
    void everyKindOfFieldIsFreeOfWarningsOnTheClassPath() throws IOException {
        Compilation compilation = everything().succeed();
        assertThat(compilation.generated().resolve("app/All.h")).content().contains("uint64_t ", "struct Point ");
    }

    @Test
    void everyKindOfFieldIsFreeOfWarningsInAModuleWithTheProcessorAsAModule() throws IOException {
        Compilation compilation = everything()
                .module("/** Documented. */ module app { requires transitive ecal.api; exports app; }")
                .processors()
                .options(
                        "-proc:full",
                        "--processor-module-path",
                        Compilation.pathOf(StructProcessor.class, JavaFile.class))
                .succeed();
        assertThat(compilation.classes().resolve("app/AllView.class")).exists();
    }

    @Test
    void awkwardNamesCompile() throws Exception {
        Compilation compilation = new Compilation(folder);
        List<String> records = List.of(
                "Record",
                "Codec",
                "String",
                "Object",
                "Struct",
                "MemorySegment",
                "StructFields",
                "StructSchema",
                "SuppressWarnings");
        for (String prefix : List.of("", "app.")) {
            for (String name : records) {
                compilation.source(
                        prefix + name,
                        "@EcalStruct public record " + name
                                + "(@Length(4) java.lang.String text, @Length(2) int[] values) {}");
            }
            compilation.source(prefix + "Names", """
                    @EcalStruct record Names(long size, long revision, int value, @Length(2) int[] index,
                        Record memory, @Length(2) Struct[] base, @Length(3) java.lang.String from, String string,
                        Codec read, boolean equals, Names.Inner.Kind count, Names.Inner write, Names.Shared Shared) {
                        @EcalStruct record Inner(Kind Inner) { enum Kind { A } }
                        @EcalStruct record Shared(int a) {}
                    }
                    """);
            compilation.source(prefix + "Foreign", """
                    @EcalStruct(extensible = true) record Foreign(Foreign.Option type, @MaxLength(3) java.lang.String lambda,
                        @MaxLength(2) Foreign.u8[] self, @Dimensions({2, 2}) Foreign.Option[][] values, int impl, int rewrap,
                        int moveTo, @MaxLength(9) long[] size, Foreign.message message) {
                        @EcalStruct record Option(@MaxLength(2) int[] in) {}
                        @EcalStruct record message(@MaxLength(2) int[] count) {}
                        enum u8 { None, self, match, NAME }
                    }
                    """);
            compilation.source(prefix + "Old", "@Deprecated(forRemoval = true) @EcalStruct record Old(int a) {}");
        }
        ClassLoader loader = compilation.succeed().load();
        Generated string = new Generated(loader, "app.String");
        Object writer = Generated.call(string.writer(), "text", "abc");
        MemorySegment buffer = string.dirtyBuffer();
        Generated.call(writer, "writeFull", buffer);
        assertThat(Generated.call(string.codec("VIEW").decode(buffer), "text")).isEqualTo("abc");
        Path app = compilation.generated().resolve("app");
        Toolchains.compileC(app, "g++", "#include \"Names.h\"\n#include \"Foreign.h\"\nint main(void) { return 0; }\n");
        Toolchains.compileRust(app, "#![allow(non_snake_case)]\nmod Names;\nmod Foreign;\nfn main() {}\n");
        assertThat(Toolchains.runPython(app, """
                import Foreign
                print(Foreign.view(Foreign.encode({"lambda": "x", "type": {"in": [1]}}))["lambda"])
                """)).isEqualTo("x\n");
    }

    private Compilation everything() throws IOException {
        List<String> fixed = new ArrayList<>(List.of("@Length(9) String"));
        List<String> varying = new ArrayList<>(
                List.of("@MaxLength(9) String", "Note", "@Dimensions({2, 2}) Note[][]", "@MaxLength(2) Note[]"));
        for (String kind : RandomStruct.TYPES) {
            // There is no array of strings, so the struct takes that turn.
            String type = kind.equals("String") ? "Point" : kind;
            fixed.addAll(List.of(type, "@Length(3) " + type + "[]", "@Dimensions({2, 300}) " + type + "[][]"));
            varying.addAll(List.of(type, "@MaxLength(3) " + type + "[]"));
        }
        return new Compilation(folder)
                .options("-Xdoclint:all")
                .source(
                        "app.Kinds",
                        EVERYTHING.formatted(tags(fixed), components(fixed), tags(varying), components(varying)));
    }

    private static String tags(List<String> types) {
        return IntStream.range(0, types.size())
                .mapToObj(i -> "* @param f" + i + " a field\n")
                .collect(Collectors.joining());
    }

    private static String components(List<String> types) {
        return IntStream.range(0, types.size())
                .mapToObj(i -> types.get(i) + " f" + i)
                .collect(Collectors.joining(", "));
    }
}
