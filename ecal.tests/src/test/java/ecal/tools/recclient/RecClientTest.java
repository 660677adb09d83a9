package ecal.tools.recclient;

import static ecal.tools.recclient.pb.CommandRequest.Command.add_comment;
import static ecal.tools.recclient.pb.CommandRequest.Command.de_initialize;
import static ecal.tools.recclient.pb.CommandRequest.Command.delete_measurement;
import static ecal.tools.recclient.pb.CommandRequest.Command.initialize;
import static ecal.tools.recclient.pb.CommandRequest.Command.save_pre_buffer;
import static ecal.tools.recclient.pb.CommandRequest.Command.start_recording;
import static ecal.tools.recclient.pb.CommandRequest.Command.stop_recording;
import static ecal.tools.recclient.pb.CommandRequest.Command.upload_measurement;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.record.Recording;
import ecal.tests.harness.Nodes;
import ecal.tools.cli.Failure;
import ecal.tools.recclient.pb.CommandRequest;
import ecal.tools.recclient.pb.GetConfigRequest;
import ecal.tools.recclient.pb.State;
import ecal.tools.recclient.pb.State.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RecClientTest extends WithRecClient {
    private static final String[] BUFFERING = {"pre_buffering_enabled=1", "max_pre_buffer_length_secs=60.000000"};

    @Test
    void aJobBecomesAMeasurementInPartsWithItsComments() throws IOException {
        controller.start(
                -7,
                "meas_root_dir=$TARGET{OSSELECT WIN \"C:\" LINUX \"$TARGET{ENV HOME}\"}/ecal_meas",
                "description=on $TARGET{HOSTNAME}$TARGET{ENV PATH}",
                "max_file_size_mib=1");
        List<String> sent = List.of("a".repeat(700_000), "b".repeat(700_000), "grüß");
        sent.forEach(controller.publisher("t")::send);
        controller.order(add_comment, "meas_id=-7", "comment=rain");
        State running = controller.state();
        State.JobStatus job = controller.stop(-7);

        assertThat(running.getInitialized() && running.getInfoOk()).isTrue();
        assertThat(running.getSubscribedTopicsList()).containsExactly("t");
        assertThat(running.getJobStatuses(0).getState()).isEqualTo(JobState.Recording);
        assertThat(running.getJobStatuses(0).getRecHdf5Status().getUnflushedFrameCount())
                .isEqualTo(3);
        assertThat(job.getRecHdf5Status().getInfoOk() && job.getUploadStatus().getInfoOk())
                .isTrue();
        assertThat(job.getRecHdf5Status().getTotalFrameCount()).isEqualTo(3);
        assertThat(job.getRecHdf5Status().getUnflushedFrameCount()).isZero();
        assertThat(filesBelow(store))
                .containsOnly(
                        "m-7/m-7.ecalmeas",
                        "m-7/doc/description.txt",
                        "m-7/HOST/HOST.hdf5",
                        "m-7/HOST/HOST_1.hdf5",
                        "m-7/HOST/system_information.txt");
        assertThat(values(store.resolve("m-7"))).isEqualTo(sent);
        assertThat(store.resolve("m-7/doc/description.txt")).hasContent("on " + controller.ecal.hostName() + "\nrain");
    }

    @Test
    void thePreBufferStartsARecordingAndIsSavedBesideIt() {
        controller.configure(BUFFERING);
        controller.order(initialize);
        Publisher<String> publisher = controller.publisher("t");
        publisher.send("before");
        assertThat(controller.state().getPreBufferLengthFramesCount()).isOne();
        controller.start(1);
        publisher.send("during");
        controller.order(save_pre_buffer, "meas_id=2", "meas_name=m2");
        publisher.send("last");
        controller.stop(1);
        publisher.send("after");
        controller.configure("pre_buffering_enabled=false");
        controller.configure(BUFFERING);

        assertThat(values(store.resolve("m1"))).containsExactly("before", "during", "last");
        assertThat(values(store.resolve("m2"))).containsExactly("before", "during");
        assertThat(controller.state().getPreBufferLengthFramesCount()).isZero();
    }

    @Test
    void withoutPreBufferingAJobStartsWithTheLatchedMessagesOnly() {
        controller.order(initialize);
        Nodes.connected(
                        controller.ecal.publisher(
                                "state",
                                Codec.string(),
                                options -> options.history(1).acknowledgeTimeout(Nodes.WAIT)),
                        1)
                .send("calibration");
        controller.publisher("t").send("too early");
        controller.start(1);
        controller.stop(1);

        assertThat(values(store.resolve("m1"))).containsExactly("calibration");
    }

    @Test
    void theListNamesTopicsExactlyAndTheFilterTheirHosts() {
        controller.order(initialize);
        Stream.of("a*", "ab", "c").forEach(controller::publisher);

        assertThat(topicsWith("record_mode=WhiteList", "listed_topics=a*\n\nc")).containsOnly("a*", "c");
        assertThat(topicsWith("record_mode=whitelist")).isEmpty();
        assertThat(topicsWith("record_mode=blacklist", "listed_topics=a*")).containsOnly("ab", "c");
        assertThat(topicsWith("host_filter=elsewhere")).isEmpty();
        assertThat(topicsWith("host_filter=elsewhere\n" + controller.ecal.hostName()))
                .containsOnly("ab", "c");
    }

    @Test
    void wrongSettingsChangeNothingAndAddOnsShowInTheState() {
        Map<String, String> before = settings();
        assertThat(controller.configure("pre_buffering_enabled=true", "record_mode=some"))
                .contains("record_mode");
        for (String seconds : List.of("-1", "NaN", "1,5", "1e99")) {
            assertThat(controller.configure("max_pre_buffer_length_secs=" + seconds))
                    .contains(seconds);
        }
        controller.start(1);
        assertThat(controller.configure("host_filter=x")).contains("during a recording");
        assertThat(settings()).hasSize(6).isEqualTo(before);

        assertThat(controller.configure("enabled_addons=gps", "unknown=1")).isEmpty();
        assertThat(controller.state().getInfoOk()).isFalse();
        assertThat(controller.state().getInfoMessage()).contains("add-ons");
    }

    @Test
    void eachCommandSaysWhyItFails() {
        assertThat(controller.attempt(stop_recording)).contains("nothing is being recorded");
        assertThat(controller.attempt(save_pre_buffer, "meas_id=1", "meas_name=m"))
                .contains("no pre-buffer");
        assertThat(controller.attempt(start_recording, "meas_name=m")).contains("meas_id");
        assertThat(controller.attempt(start_recording, "meas_id=1", "meas_name=../m"))
                .contains("meas_name");
        assertThat(controller.attempt(start_recording, "meas_id=1", "meas_name=" + "m".repeat(250)))
                .contains("too long");
        assertThat(controller.attempt(start_recording, "meas_id=1", "meas_name=m", "max_file_size_mib=-1"))
                .contains("max_file_size_mib");
        assertThat(controller
                        .call(
                                RecClient.SET_COMMAND,
                                CommandRequest.newBuilder().setCommandValue(9).build())
                        .getError())
                .contains("no command 9");
        assertThat(controller.state().getJobStatusesList()).isEmpty();
        assertThat(store).isEmptyDirectory();

        controller.start(1);
        assertThat(controller.attempt(save_pre_buffer, "meas_id=2", "meas_name=m"))
                .contains("no pre-buffer");
        for (CommandRequest.Command command : List.of(start_recording, upload_measurement, delete_measurement)) {
            assertThat(controller.attempt(command, "meas_id=1")).contains("still recording");
        }
        controller.stop(1);
        assertThat(controller.attempt(start_recording, "meas_id=1", "meas_name=m"))
                .contains("already");
        assertThat(controller.attempt(start_recording, "meas_id=2", "meas_name=m1"))
                .contains("exists");

        controller.order(delete_measurement, "meas_id=1");
        assertThat(store).isEmptyDirectory();
        assertThat(controller.job(1).getIsDeleted()).isTrue();
        for (CommandRequest.Command command : List.of(add_comment, upload_measurement, delete_measurement)) {
            assertThat(controller.attempt(command, "meas_id=1")).contains("is deleted");
            assertThat(controller.attempt(command, "meas_id=2")).contains("knows no measurement");
        }
    }

    @Test
    void aRecordingOutlivesItsControllerAndTheNextOneEndsIt() {
        controller.start(1);
        controller.publisher("t").send("first");
        controller.ecal.close();
        controller = new Controller(nodes.start("restarted"));
        controller.publisher("t").send("second");

        controller.order(de_initialize);
        controller.await(1, JobState.FinishedFlushing);
        assertThat(controller.state().getInitialized()).isFalse();
        controller.start(2);
        controller.publisher("u").send("third");
        controller.stop(2);

        assertThat(values(store.resolve("m1"))).containsExactly("first", "second");
        assertThat(values(store.resolve("m2"))).containsExactly("third");
    }

    @Test
    void lossesShowInTheStateTheFilesAndTheExitCode() {
        controller.configure(BUFFERING);
        controller.order(initialize);
        Publisher<String> publisher = controller.publisher("t");
        IntStream.range(0, 10).forEach(_ -> publisher.send("x".repeat(1 << 20)));
        controller.order(save_pre_buffer, "meas_id=1", "meas_name=m1");

        State.RecHdf5Status status =
                controller.await(1, JobState.FinishedFlushing).getRecHdf5Status();
        String loss = 10 - values(store.resolve("m1")).size() + " messages were lost";
        assertThat(status.getInfoOk() || controller.state().getInfoOk()).isFalse();
        assertThat(List.of(status.getInfoMessage(), controller.state().getInfoMessage()))
                .allMatch(message -> message.endsWith(loss));
        assertThat(store.resolve("m1/" + controller.ecal.hostName() + "/incomplete.txt"))
                .hasContent(loss);
        try (Recording recording = Recording.open(store.resolve("m1"))) {
            assertThat(recording.warnings()).singleElement().asString().endsWith(loss);
        }
        assertThatThrownBy(client::failIfIncomplete)
                .isInstanceOfSatisfying(
                        Failure.class, failure -> assertThat(failure.exitCode()).isEqualTo(Failure.INCOMPLETE));
    }

    @Test
    void noLinkIsFollowedAndNoOtherFileDeleted() throws IOException {
        controller.start(1);
        controller.stop(1);
        Path measurement = store.resolve("m1");
        Path moved = Files.move(measurement, folder.resolve("moved"));
        List<String> files = filesBelow(moved);
        assertThat(controller.attempt(delete_measurement, "meas_id=1")).contains("is gone");

        Files.createSymbolicLink(measurement, moved);
        assertThat(controller.attempt(delete_measurement, "meas_id=1")).contains("symbolic link");
        assertThat(controller.attempt(add_comment, "meas_id=1", "comment=x")).contains("symbolic link");
        assertThat(filesBelow(moved)).isEqualTo(files);

        Files.delete(measurement);
        Files.move(moved, measurement);
        Path other = Files.writeString(folder.resolve("other"), "kept");
        Files.delete(measurement.resolve("doc/description.txt"));
        Files.createSymbolicLink(measurement.resolve("doc/description.txt"), other);
        Files.createFile(measurement.resolve("doc/notes.txt"));
        assertThat(controller.attempt(add_comment, "meas_id=1", "comment=x")).contains("cannot add");
        controller.order(delete_measurement, "meas_id=1");
        assertThat(filesBelow(store)).containsExactly("m1/doc/notes.txt");
        assertThat(other).hasContent("kept");
    }

    private List<String> topicsWith(String... items) {
        assertThat(controller.configure(items)).isEmpty();
        return controller.state().getSubscribedTopicsList();
    }

    private Map<String, String> settings() {
        return controller
                .call(RecClient.GET_CONFIG, GetConfigRequest.getDefaultInstance())
                .getConfig()
                .getItemsMap();
    }
}
