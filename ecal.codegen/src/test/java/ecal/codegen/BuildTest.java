package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import com.palantir.javapoet.JavaFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.Filer;
import javax.annotation.processing.ProcessingEnvironment;
import javax.annotation.processing.Processor;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The processor among libraries, other processors and build tools. */
class BuildTest {
    private static final String POSE = """
            @EcalStruct(packed = true, name = "Pose3") public record Pose(
                byte id, @Unsigned @Length(3) int[] at, @Length(4) String frame, Pose.Mode mode) {
                public enum Mode { A, B }
            }""";
    private static final String PATH = "@EcalStruct public record Route(lib.Pose start, @Length(2) lib.Pose[] via) {}";

    @TempDir
    Path folder;

    @Test
    void nestsAStructFromAJarAndFromAModule() throws IOException {
        Compilation library = new Compilation(folder.resolve("lib"))
                .module("module lib { requires transitive ecal.api; exports lib; }")
                .source("lib.Pose", POSE)
                .succeed();
        Path jar = folder.resolve("lib.jar");
        assertThat(ToolProvider.findFirst("jar")
                        .orElseThrow()
                        .run(
                                System.out,
                                System.err,
                                "-cf",
                                jar.toString(),
                                "-C",
                                library.classes().toString(),
                                "."))
                .isZero();
        for (Compilation app : List.of(
                new Compilation(folder.resolve("plain")),
                new Compilation(folder.resolve("modular")).module("module app { requires lib; }"))) {
            app.dependingOn(jar).source("app.Route", PATH).succeed();
            assertThat(app.generated().resolve("app/Route.h"))
                    .content()
                    .contains("uint32_t at[3];", "sizeof(Pose3) == 21", "sizeof(Route) == 63");
        }
    }

    @Test
    void namesALibraryThatWasBuiltWithoutTheProcessor() throws IOException {
        Compilation library = new Compilation(folder.resolve("lib"))
                .processors()
                .options("-proc:none")
                .source("lib.Pose", POSE)
                .succeed();
        assertThat(new Compilation(folder)
                        .dependingOn(library.classes())
                        .source("app.Route", "\n" + PATH)
                        .run())
                .singleElement()
                .satisfies(error -> {
                    assertThat(error.getMessage(Locale.ROOT))
                            .contains("lib.Pose of 'start' comes without its generated classes");
                    assertThat(error.getLineNumber()).isEqualTo(2);
                });
    }

    @Test
    void waitsForTypesAndConstantsOfALaterRound() throws IOException {
        Compilation compilation = new Compilation(folder)
                .processors(new LateTypes(), new StructProcessor())
                .source("app.Early", """
                        interface Early {
                            @EcalStruct record Typed(Late late, @Length(2) Late[] more) {}
                            @EcalStruct record Sized(@Length(Late.LENGTH) byte[] data) {}
                            @EcalStruct record Around(Sized sized) {}
                            @EcalStruct(packed = Late.PACKED) record Packed(byte a, int b) {}
                            @EcalStruct(alignment = Late.ALIGNMENT) record Aligned(byte a) {}
                            @EcalStruct(name = Late.NAME) record Unnamed(byte a) {}
                            @EcalStruct(extensible = Late.PACKED) record Most(@MaxLength(Late.LENGTH) byte[] data) {}
                            @EcalStruct record Grid(@Dimensions({2, Late.LENGTH}) byte[][] data) {}
                            @EcalEnum(bytes = Late.LENGTH - 5) enum Mode { @EnumValue(Late.LENGTH) A, @EnumValue(0) B }
                            @EcalStruct record Moded(Mode mode) {}
                        }""")
                .succeed();
        Map.of(
                        "Typed", 6, "Sized", 7, "Around", 7, "Packed", 5, "Aligned", 16, "Named", 1, "Most", 8, "Grid",
                        14, "Moded", 2)
                .forEach((name, size) -> assertThat(compilation.generated().resolve("app/" + name + ".h"))
                        .content()
                        .contains("sizeof(" + name + ") == " + size + ")"));
    }

    @Test
    void leavesATypeThatNeverComesToTheCompiler() throws IOException {
        assertThat(new Compilation(folder)
                        .source("Lost", "@EcalStruct record Lost(Missing a) {}")
                        .run())
                .isNotEmpty()
                .allSatisfy(error -> assertThat(error.getMessage(Locale.ROOT)).contains("Missing"));
    }

    @Test
    void recompilesWithTheLastOutputOnTheClassPath() throws IOException {
        Compilation first = new Compilation(folder).source("lib.Pose", POSE).succeed();
        // Without -Xlint:processing, under which javac notes each type that is generated again.
        new Compilation(folder)
                .dependingOn(first.classes())
                .options("-Xlint:-processing")
                .source("lib.Pose", POSE.replace("byte id", "long id"))
                .succeed();
        assertThat(first.generated().resolve("lib/Pose3.h")).content().contains("sizeof(Pose3) == 28");
    }

    /** In a process of its own, because this one has the processor on its class path. */
    @ParameterizedTest
    @ValueSource(strings = {"--processor-path", "--processor-module-path"})
    void isFoundByJavac(String option) throws Exception {
        Files.writeString(folder.resolve("One.java"), "@ecal.api.struct.EcalStruct record One(int a) {}");
        Command.run(
                folder,
                Path.of(System.getProperty("java.home"), "bin", "javac").toString(),
                "-J-XX:TieredStopAtLevel=1",
                "-cp",
                Compilation.API,
                option,
                Compilation.pathOf(StructProcessor.class, JavaFile.class),
                "-d",
                "out",
                "One.java");
        assertThat(folder.resolve("out/OneWriter.class")).exists();
    }

    @Test
    void asksForJava25AndNotForPreviews() throws IOException {
        assertThat(new Compilation(folder)
                        .options("--release", "21", "-Xlint:none")
                        .source("lib.Pose", POSE)
                        .run())
                .singleElement()
                .extracting(error -> error.getMessage(Locale.ROOT))
                .asString()
                .contains("needs Java 25", "compiled for Java 21");
    }

    @Test
    void namesJavaPoetIfItIsMissing() throws Exception {
        URL own = StructProcessor.class.getProtectionDomain().getCodeSource().getLocation();
        try (URLClassLoader alone = new URLClassLoader(new URL[] {own}, ClassLoader.getPlatformClassLoader())) {
            Processor processor = (Processor) alone.loadClass(StructProcessor.class.getName())
                    .getConstructor()
                    .newInstance();
            assertThat(new Compilation(folder)
                            .processors(processor)
                            .source("lib.Pose", POSE)
                            .run())
                    .singleElement()
                    .extracting(error -> error.getMessage(Locale.ROOT))
                    .asString()
                    .contains("com.palantir.javapoet:javapoet");
        }
    }

    @Test
    void isIsolatingForGradle() throws IOException {
        assertThat(Path.of(
                        Compilation.pathOf(StructProcessor.class), "META-INF/gradle/incremental.annotation.processors"))
                .hasContent(StructProcessor.class.getName() + ",isolating");
        List<String> origins = new ArrayList<>();
        Processor processor = new StructProcessor();
        Processor watched = proxy(
                Processor.class,
                (_, method, arguments) -> method.getName().equals("init")
                        ? method.invoke(processor, notingOrigins((ProcessingEnvironment) arguments[0], origins))
                        : method.invoke(processor, arguments));
        new Compilation(folder)
                .processors(watched)
                .source("lib.Pose", POSE)
                .source("app.Route", PATH)
                .succeed();
        assertThat(origins)
                .containsExactlyElementsOf(Stream.of("[lib.Pose]", "[app.Route]")
                        .flatMap(origin -> Collections.nCopies(6, origin).stream())
                        .toList());
    }

    private static ProcessingEnvironment notingOrigins(ProcessingEnvironment real, List<String> origins) {
        Filer filer = proxy(Filer.class, (_, method, arguments) -> {
            origins.add(Arrays.toString((Element[]) arguments[arguments.length - 1]));
            return method.invoke(real.getFiler(), arguments);
        });
        return proxy(
                ProcessingEnvironment.class,
                (_, method, arguments) -> method.getName().equals("getFiler") ? filer : method.invoke(real, arguments));
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(BuildTest.class.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private static final class LateTypes extends AbstractProcessor {
        private boolean written;

        @Override
        public Set<String> getSupportedAnnotationTypes() {
            return Set.of("*");
        }

        @Override
        public SourceVersion getSupportedSourceVersion() {
            return SourceVersion.latestSupported();
        }

        @Override
        public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
            if (!written) {
                written = true;
                try (Writer out =
                        processingEnv.getFiler().createSourceFile("app.Late").openWriter()) {
                    out.write("""
                            package app;
                            @ecal.api.struct.EcalStruct record Late(short a) {
                                static final int LENGTH = 7, ALIGNMENT = 16;
                                static final boolean PACKED = true;
                                static final String NAME = "Named";
                            }""");
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
            return false;
        }
    }
}
