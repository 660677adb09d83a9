package ecal.tools.recclient;

import static ecal.tools.recclient.WithRecClient.values;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.pubsub.Publisher;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.Nodes;
import ecal.tests.tools.Commands;
import ecal.tools.recclient.pb.CommandRequest.Command;
import ecal.tools.recclient.pb.State;
import ecal.tools.recclient.pb.State.JobState;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The client as a process. */
class ServeCommandTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Jvm jvm = Commands.jvm(nodes.sandbox());

    @TempDir
    Path folder;

    @Test
    void aSignalFinishesTheMeasurementWithAllThatWasSent() {
        try (Child client = serve(jvm)) {
            Controller controller = new Controller(nodes.start("controller"));
            Nodes.until(() -> controller.ecal.monitoring().snapshot().processes().stream()
                    .anyMatch(process -> process.unitName().equals("eCALRecClient")));
            controller.start(1);
            List<String> sent =
                    IntStream.range(0, 2000).mapToObj(String::valueOf).toList();
            sent.forEach(Nodes.connected(
                    controller.ecal.publisher(
                            "t", Codec.string(), options -> options.reliability(Reliability.RELIABLE)),
                    1)::send);
            client.signal("TERM");

            assertThat(client.awaitExit()).as("%s", client).isEqualTo(143);
            assertThat(values(folder.resolve("m1"))).isEqualTo(sent);
            assertThat(folder).isDirectoryRecursivelyContaining("glob:**.hdf5");
            assertThat(client.errorLines()).last().asString().contains("stored 2000 messages");
        }
    }

    @Test
    void aKilledClientLeavesARecordingThatOpens() {
        try (Child client = serve(jvm)) {
            Controller controller = new Controller(nodes.start("controller"));
            controller.configure("pre_buffering_enabled=true", "max_pre_buffer_length_secs=60");
            controller.order(Command.initialize);
            Publisher<String> publisher = controller.publisher("t");
            publisher.send("before");
            controller.start(1);
            publisher.send("during");
            Nodes.until(() -> values(folder.resolve("m1")).size() == 2);
            client.signal("KILL");
            client.awaitExit();

            assertThat(values(folder.resolve("m1"))).containsExactly("before", "during");
        }
    }

    @Test
    @NeedsNamespaces
    void aFullDiskEndsTheJobAndShowsInTheStateAndTheExitCode() {
        String script = "mount -t tmpfs -o size=2m none \"$0\" && exec \"$@\"";
        try (Child client = serve(
                jvm.under("unshare", "--user", "--map-root-user", "--mount", "sh", "-c", script, folder.toString()))) {
            Controller controller = new Controller(nodes.start("controller"));
            controller.start(1);
            Publisher<String> publisher = controller.publisher("t");
            IntStream.range(0, 30).forEach(_ -> publisher.send("x".repeat(100_000)));

            State.RecHdf5Status status =
                    controller.await(1, JobState.FinishedFlushing).getRecHdf5Status();
            assertThat(status.getInfoOk() || controller.state().getInfoOk()).isFalse();
            assertThat(status.getInfoMessage()).contains("No space left", "not converted");
            assertThat(status.getUnflushedFrameCount()).isBetween(10L, 20L);

            controller.order(Command.delete_measurement, "meas_id=1");
            controller.start(2);
            publisher.send("x");
            assertThat(controller.stop(2).getRecHdf5Status().getTotalFrameCount())
                    .isOne();
            assertThat(controller.state().getInfoOk()).isTrue();

            controller.order(Command.exit);
            assertThat(client.awaitExit()).as("%s", client).isOne();
        }
    }

    @Test
    void whatTheControllerChoosesIsNoArgument() {
        assertThat(Commands.run(jvm, 2, "record --serve --pre-buffer 5 -o", folder.toString())
                        .errorLines())
                .anyMatch(line -> line.contains("eCAL Rec chooses"));
    }

    private Child serve(Jvm command) {
        return Commands.start(command, "record --serve --compression none -o", folder.toString());
    }
}
