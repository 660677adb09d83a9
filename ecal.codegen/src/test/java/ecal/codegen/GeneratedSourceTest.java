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
                /** Documented.
                 * @param x x */
                @EcalStruct(packed = true) record Point(int x) {}
                /** Documented.
                 %s */
                @EcalStruct(alignment = 64) record All(%s) {}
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
            compilation.source(prefix + "Old", "@Deprecated(forRemoval = true) @EcalStruct record Old(int a) {}");
        }
        try (var loader = compilation.succeed().load()) {
            Generated string = new Generated(loader, "app.String");
            Object writer = Generated.call(string.writer(), "text", "abc");
            MemorySegment buffer = string.dirtyBuffer();
            Generated.call(writer, "writeFull", buffer);
            assertThat(Generated.call(string.codec("VIEW").decode(buffer), "text"))
                    .isEqualTo("abc");
        }
        Gcc.compile(folder, "g++", "#include \"generated/app/Names.h\"\nint main(void) { return 0; }\n");
    }

    private Compilation everything() throws IOException {
        List<String> components = new ArrayList<>(List.of("@Length(9) String f0"));
        for (String kind : RandomStruct.TYPES) {
            // There is no array of strings, so the struct takes that turn.
            String type = kind.equals("String") ? "Point" : kind;
            components.add(type + " f" + components.size());
            components.add("@Length(3) " + type + "[] f" + components.size());
        }
        String tags = IntStream.range(0, components.size())
                .mapToObj(i -> "* @param f" + i + " a field\n")
                .collect(Collectors.joining());
        return new Compilation(folder)
                .options("-Xdoclint:all")
                .source("app.Kinds", EVERYTHING.formatted(tags, String.join(", ", components)));
    }
}
