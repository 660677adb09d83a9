package ecal.tests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.monitoring.ProcessInfo;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.record.RecordingWriter;
import ecal.record.WriteOptions;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The other tests use the class path, where a split package or a missing {@code opens} does no harm. */
class ToolsImageIT {
    @Test
    void theLinkedCommandPassesItsOwnChecks(@TempDir Path directory) {
        String launcher = Build.root() + "/ecal.tools/target/image/bin/ecal";
        try (Sandbox sandbox = Sandbox.create();
                Child doctor = Child.start(
                        launcher, "doctor", "--json", "--timeout=0", "--config=" + sandbox.writeYaml(directory))) {
            assertThat(doctor.awaitExit()).as("%s", doctor).isZero();
            assertThat(doctor.lines()).anyMatch(line -> line.contains("\"jvm_flags\",\"status\":\"ok\""));
        }
    }

    @Test
    void aLauncherAnnouncesTheCommandThatTheUserRan(@TempDir Path directory) {
        String launcher = Build.root() + "/ecal.tools/target/image/bin/ecal";
        try (Nodes nodes = new Nodes()) {
            Ecal observer = nodes.start("observer");
            String config = "--config=" + nodes.sandbox().writeYaml(directory);
            try (Child echo = Child.start(launcher, "topic", "echo", "two words", config, "--timeout=60")) {
                Nodes.until(() -> observer.monitoring().snapshot().processes().size() == 2);
                assertThat(observer.monitoring().snapshot().processes())
                        .filteredOn(process -> process.id().processId() == echo.pid())
                        .extracting(ProcessInfo::commandLine)
                        .containsExactly(launcher + " topic echo \"two words\" " + config + " --timeout=60");
            }
        }
    }

    @Test
    void theLinkedCommandHasTheBridgesLibraries(@TempDir Path directory) {
        try (Sandbox sandbox = Sandbox.create();
                Child bridge = Child.start(
                        Build.root() + "/ecal.tools/target/image/bin/ecal",
                        "bridge",
                        "mqtt",
                        "--in=t",
                        "--broker=ssl://127.0.0.1:" + sandbox.logPort(),
                        "--config=" + sandbox.writeYaml(directory))) {
            bridge.awaitErrorLine(line -> line.contains("Connection refused"));
            assertThat(bridge.errorLines()).allMatch(line -> line.startsWith("ecal: "));
        }
    }

    @Test
    void theLinkedCommandServesMetrics(@TempDir Path directory) throws IOException {
        try (Sandbox sandbox = Sandbox.create();
                Child server = Child.start(
                        Build.root() + "/ecal.tools/target/image/bin/ecal",
                        "metrics",
                        "--port=0",
                        "--config=" + sandbox.writeYaml(directory));
                InputStream scrape = URI.create(server.awaitLine(line -> line.startsWith("http://")))
                        .toURL()
                        .openStream()) {
            assertThat(scrape.readAllBytes()).asString().contains("\necal_snapshot_complete ");
        }
    }

    @Test
    void theLinkedCommandRecordsAndCompresses(@TempDir Path directory) {
        String launcher = Build.root() + "/ecal.tools/target/image/bin/ecal";
        Path file = directory.resolve("image.mcap");
        try (Nodes nodes = new Nodes();
                Child recorder = Child.start(
                        launcher,
                        "record",
                        "t",
                        "--compression=zstd",
                        "-o",
                        file.toString(),
                        "--config=" + nodes.sandbox().writeYaml(directory))) {
            Nodes.connected(nodes.start("java").publisher("t", Codec.string()), 1)
                    .send("x".repeat(50_000));
            recorder.signal("TERM");

            assertThat(recorder.awaitExit()).as("%s", recorder).isEqualTo(143);
            assertThat(recorder.errorLines()).hasSize(2).last().asString().contains("recorded 1 messages");
            assertThat(file.toFile()).size().isLessThan(2000);
        }
    }

    @Test
    void theLinkedCommandAnswersAsARecorderClient(@TempDir Path directory) {
        try (Nodes nodes = new Nodes();
                Child client = Child.start(
                        Build.root() + "/ecal.tools/target/image/bin/ecal",
                        "record",
                        "--serve",
                        "--output=" + directory,
                        "--config=" + nodes.sandbox().writeYaml(directory))) {
            Client controller = nodes.start("controller").client("eCAL.pb.rec_client.EcalRecClientService");
            assertThat(controller.awaitServers(1, Nodes.WAIT)).as("%s", client).isTrue();
            assertThat(controller
                            .call(Method.of("GetConfig", Codec.bytes(), Codec.bytes()), new byte[0], Nodes.WAIT)
                            .value())
                    .asString()
                    .contains("record_mode");
        }
    }

    @Test
    void withoutALocaleANameThatIsNotAsciiStaysWhole(@TempDir Path directory) {
        String script =
                "name=$(printf 'T\\303\\274r.mcap'); mv \"$1/a.mcap\" \"$1/$name\" && LC_ALL=POSIX \"$0\" recording info \"$1/$name\"; rm \"$1/$name\"";
        RecordingWriter.create(directory.resolve("a.mcap"), WriteOptions.defaults())
                .close();
        try (Child info = Child.start(
                "sh", "-c", script, Build.root() + "/ecal.tools/target/image/bin/ecal", directory.toString())) {
            info.awaitExit();
            assertThat(info.lines()).as("%s", info).anyMatch(line -> line.endsWith("Tür.mcap"));
        }
    }
}
