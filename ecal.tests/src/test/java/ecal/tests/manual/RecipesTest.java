package ecal.tests.manual;

import static ecal.tests.harness.Nodes.connected;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Child;
import ecal.tests.harness.Installed;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;

/** Compiles and runs the whole files of recipes.md and testing.md. */
class RecipesTest extends ForEachEdition {
    private static URLClassLoader classes;

    @AutoClose
    final Nodes nodes = new Nodes();

    public record Status(String text, int level) {}

    static List<Edition> editions() {
        return Edition.ofPages("recipes.md", "testing.md");
    }

    @BeforeParameterizedClassInvocation
    static void compile(Edition edition, @TempDir Path folder) throws IOException {
        edition.page("recipes.md").writeFiles(folder);
        edition.page("testing.md").writeFiles(folder);
        try (Child flatc = Child.start(
                Installed.program("flatc"),
                "--java",
                "--gen-object-api",
                "-o",
                folder + "/src/main/java",
                folder + "/src/main/fbs/pose.fbs")) {
            assertThat(flatc.awaitExit()).as("%s", flatc).isZero();
        }
        try (Stream<Path> files = Files.walk(folder)) {
            Stream<String> options =
                    Stream.of("-proc:none", "-d", folder.toString(), "-cp", System.getProperty("java.class.path"));
            String[] arguments = Stream.concat(
                            options, files.map(Path::toString).filter(file -> file.endsWith(".java")))
                    .toArray(String[]::new);
            assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
                    .isZero();
        }
        classes = new URLClassLoader(new URL[] {folder.toUri().toURL()}, RecipesTest.class.getClassLoader());
    }

    @Test
    @SuppressWarnings("unchecked")
    void json() throws Exception {
        var codec = (Codec<Status>) classes.loadClass("recipes.Json")
                .getMethod("codec", Class.class)
                .invoke(null, Status.class);

        Sample<Status> received = sendAndReceive(codec, new Status("läuft", 2));

        assertThat(received.value()).isEqualTo(new Status("läuft", 2));
        assertThat(received.type()).isEqualTo(DataType.of("Status", "json"));
        assertThat(Codec.string().decode(received.payload())).isEqualTo("{\"text\":\"läuft\",\"level\":2}");
    }

    @Test
    @SuppressWarnings("unchecked")
    void flatBuffers() throws Exception {
        var codec = (Codec<Object>)
                classes.loadClass("recipes.Poses").getField("CODEC").get(null);
        Object pose = classes.loadClass("recipes.PoseT").getConstructor().newInstance();
        pose.getClass().getMethod("setY", double.class).invoke(pose, 2.5);

        Sample<Object> received = sendAndReceive(codec, pose);

        assertThat(received.value()).extracting("x", "y").containsExactly(0.0, 2.5);
        assertThat(received.type()).isEqualTo(DataType.of("", "flatb"));
    }

    @Test
    void theUnitTestPasses() throws Exception {
        var constructor = classes.loadClass("robot.AlarmTest").getDeclaredConstructor();
        Method test = constructor.getDeclaringClass().getDeclaredMethod("smokeRaisesAnAlarm");
        constructor.setAccessible(true);
        test.setAccessible(true);
        assertThatCode(() -> test.invoke(constructor.newInstance())).doesNotThrowAnyException();
    }

    private <T> Sample<T> sendAndReceive(Codec<T> codec, T value) {
        Subscriber<T> subscriber = nodes.start("reader").subscriber("t", codec);
        connected(nodes.start("sender").publisher("t", codec), 1).send(value);
        return Nodes.next(subscriber);
    }
}
