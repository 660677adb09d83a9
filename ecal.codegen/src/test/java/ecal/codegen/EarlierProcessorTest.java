package ecal.codegen;

import static ecal.codegen.Generated.call;
import static org.assertj.core.api.Assertions.assertThat;

import com.palantir.javapoet.JavaFile;
import ecal.api.Ecal;
import ecal.api.config.Configuration;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.api.struct.StructWriter;
import java.io.File;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the first release's processor generated runs on this library, and talks to what this one generates. */
class EarlierProcessorTest {
    private static final Path EARLIER = Toolchains.ROOT.resolve("target/api-diff");
    private static final String SCAN = """
            @EcalStruct public record Scan(Mode mode, @Unsigned long clock, @Length(10) String sensor, Point origin,
                    @Length(100) Point[] points, @Length(3) boolean[] flags, @Length(5000) short[] cells) {
                public enum Mode { IDLE, RUNNING }
                @EcalStruct(packed = true) public record Point(boolean valid, double x) {}
            }""";

    @TempDir
    static Path folder;

    private static Generated earlier;
    private static Generated current;

    @BeforeAll
    static void compile() throws Exception {
        Toolchains.require(Files.exists(EARLIER.resolve("processor.jar")), "run .ci/api-diff first");
        Files.writeString(folder.resolve("Scan.java"), "package lib; import ecal.api.struct.*; " + SCAN);
        Command.run(
                folder,
                Path.of(System.getProperty("java.home"), "bin", "javac").toString(),
                "-J-XX:TieredStopAtLevel=1",
                "-cp",
                EARLIER.resolve("jars/*") + File.pathSeparator + Compilation.pathOf(NullMarked.class),
                "--processor-path",
                EARLIER.resolve("processor.jar") + File.pathSeparator + Compilation.pathOf(JavaFile.class),
                "-d",
                "earlier",
                "Scan.java");
        earlier = new Generated(Compilation.load(folder.resolve("earlier")), "lib.Scan");
        current = new Generated(
                new Compilation(folder.resolve("current"))
                        .source("lib.Scan", SCAN)
                        .succeed()
                        .load(),
                "lib.Scan");
    }

    @Test
    void aRecordKeepsItsDescriptorMembersAndHeader() throws Exception {
        assertThat(current.codec("CODEC").type())
                .isEqualTo(earlier.codec("CODEC").type());
        assertThat(new String(current.codec("CODEC").type().descriptor(), StandardCharsets.US_ASCII))
                .startsWith("ecal-struct 1\n");
        for (String suffix : List.of("Struct", "Writer", "View")) {
            assertThat(members(current.type(suffix))).containsAll(members(earlier.type(suffix)));
        }
        assertThat(Files.readString(folder.resolve("current/generated/lib/Scan.h")))
                .startsWith(Files.readString(folder.resolve("earlier/lib/Scan.h")));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theirWritersViewsAndCodecsTalk(boolean earlierSends) throws Exception {
        Generated sending = earlierSends ? earlier : current;
        Generated receiving = earlierSends ? current : earlier;
        StructWriter writer = sending.writer();
        StructWriter twin = receiving.writer();
        try (Ecal ecal = Ecal.initialize("releases", Configuration.defaults())) {
            Subscriber<Object> views = ecal.subscriber("scan", receiving.codec("VIEW"));
            Publisher<Object> publisher = ecal.publisher("scan", sending.codec("CODEC"), o -> o.zeroCopy(true));
            assertThat(publisher.awaitSubscribers(1, Duration.ofSeconds(20))).isTrue();
            for (int i = 0; i < 5; i++) {
                for (Object each : List.of(writer, twin)) {
                    call(call(call(each, "clock", -1L - i), "sensor", "Tür " + i), "cells", 1000 * i, (short) 7);
                    call(call(each, "editPoints", 20 * i), "x", 1.5);
                    call(call(each, "editOrigin"), "valid", true);
                }
                publisher.send(writer);
                List<Sample<Object>> samples = new ArrayList<>();
                views.poll(Duration.ofSeconds(20), sample -> samples.add(sample.copy()));
                Object view = samples.getFirst().value();
                assertThat(call(view, "sensor")).isEqualTo("Tür " + i);
                assertThat(receiving.encode(call(view, "toRecord"))).isEqualTo(Generated.bytesOf(twin));
            }
        }
    }

    @Test
    void aNewStructCanHoldOneFromAnEarlierLibrary() throws Exception {
        Compilation app = new Compilation(folder.resolve("app"))
                .dependingOn(folder.resolve("earlier"))
                .source(
                        "Sweep",
                        "@EcalStruct(extensible = true) public record Sweep(@MaxLength(9) lib.Scan[] scans) {}")
                .succeed();
        Generated sweep = new Generated(Compilation.load(app.classes(), folder.resolve("earlier")), "Sweep");
        StructWriter writer = (StructWriter) call(sweep.writer(), "scansLength", 2);
        MemorySegment message = MemorySegment.ofArray(Generated.bytesOf(writer));
        call(call(call(writer, "editScans", 1), "cells", 4999, (short) 7), "clock", 8L);
        writer.writeModified(message);

        Object scan = call(sweep.codec("VIEW").decode(message), "scans", 1);
        assertThat(List.of(call(scan, "cells", 4999), call(scan, "clock"))).containsExactly((short) 7, 8L);
    }

    private static List<String> members(Class<?> type) {
        return Stream.of(type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
                .flatMap(Arrays::stream)
                .filter(member -> !Modifier.isPrivate(member.getModifiers()))
                .map(Object::toString)
                .toList();
    }
}
