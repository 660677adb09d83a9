package ecal.tools.recclient;

import static ecal.tools.recclient.pb.CommandRequest.Command.add_comment;
import static ecal.tools.recclient.pb.CommandRequest.Command.delete_measurement;
import static ecal.tools.recclient.pb.CommandRequest.Command.upload_measurement;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.pubsub.Publisher;
import ecal.tests.harness.Nodes;
import ecal.tools.recclient.FtpServer.Quirk;
import ecal.tools.recclient.pb.CommandRequest.Command;
import ecal.tools.recclient.pb.State;
import ecal.tools.recclient.pb.State.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class UploadTest extends WithRecClient {
    private static final List<String> DATA = List.of("HOST/HOST.hdf5", "HOST/system_information.txt");

    @AutoClose
    private FtpServer server;

    private Path received;

    @BeforeEach
    void startServer() throws IOException {
        received = folder.resolve("received");
        server = new FtpServer(received);
    }

    @Test
    void onlyTheJobsOwnFilesGoAndAreThenDeleted() throws IOException {
        record(List.of("x"));
        Files.writeString(store.resolve("m1/private.txt"), "not the job's");

        assertThat(upload("upload_path=/a/", "upload_metadata_files=false", "delete_after_upload=0")
                        .getIsDeleted())
                .isFalse();
        assertThat(filesBelow(received.resolve("a"))).hasSameElementsAs(DATA);

        State.JobStatus job = upload("upload_path=/b/day 1");
        assertThat(job.getIsDeleted() && job.getUploadStatus().getInfoOk()).isTrue();
        assertThat(job.getUploadStatus().getBytesUploaded())
                .isPositive()
                .isEqualTo(job.getUploadStatus().getBytesTotalSize());
        assertThat(filesBelow(received.resolve("b/day 1")))
                .hasSize(4)
                .containsAll(DATA)
                .contains("m1.ecalmeas", "doc/description.txt");
        assertThat(values(received.resolve("b"))).containsExactly("x");
        assertThat(filesBelow(store)).containsExactly("m1/private.txt");
    }

    @Test
    void aFailedUploadDeletesNothingAndCanBeRepeated() throws IOException {
        record(List.of("x"));

        assertThat(failure("password=guess")).contains("530").doesNotContain("guess");
        assertThat(failure("port=" + nodes.sandbox().logPort())).contains("refused");
        server.quirk = Quirk.ENDLESS_GREETING;
        assertThat(failure()).contains("does not end");
        server.quirk = Quirk.REFUSES_FILES;
        assertThat(failure()).contains("over quota");
        server.quirk = Quirk.FULL_DISK;
        assertThat(failure()).contains("disk full");
        assertThat(filesBelow(received)).contains("HOST/system_information.txt").doesNotContain("HOST/HOST.hdf5");

        server.quirk = Quirk.NONE;
        assertThat(upload().getUploadStatus().getInfoOk()).isTrue();
        assertThat(values(received)).containsExactly("x");
        assertThat(store).isEmptyDirectory();
    }

    @Test
    void aServerThatStopsReadingIsGivenUp() {
        // More than the sockets' buffers take.
        record(Collections.nCopies(12, "x".repeat(1 << 20)));
        server.quirk = Quirk.FULL_DISK;
        failure();
        server.quirk = Quirk.NEVER_READS;
        controller.order(upload_measurement, request());
        Nodes.until(() -> controller.job(1).getUploadStatus().getBytesUploaded() > 64 << 10);
        for (Command command : List.of(add_comment, upload_measurement, delete_measurement)) {
            assertThat(controller.attempt(command, request())).contains("still uploading");
        }

        client.watch(Duration.ZERO);

        assertThat(awaitFailure()).contains("silent");
    }

    @Test
    void aWrongRequestReachesNoServer() {
        record(List.of("x"));
        for (String item : List.of(
                "protocol=sftp", "host=", "port=65536", "username=a\r\nDELE b", "password=\n", "upload_path=a\nb")) {
            assertThat(controller.attempt(upload_measurement, request(item))).contains(item.split("=")[0]);
        }
        assertThat(controller.job(1).getState()).isEqualTo(JobState.FinishedFlushing);
        assertThat(server.commands).isEmpty();
    }

    @Test
    void neitherALinkNorTheMeasurementsOwnFolderPassesForAnUpload() throws IOException {
        record(List.of("x"));
        Path description = store.resolve("m1/doc/description.txt");
        Files.delete(description);
        Files.createSymbolicLink(description, Files.writeString(folder.resolve("secret"), "secret"));
        assertThat(failure()).contains("symbolic link");
        assertThat(filesBelow(received)).hasSameElementsAs(DATA);

        Files.createSymbolicLink(received.resolve("shared"), store);
        server.quirk = Quirk.REPLACES_FILES;
        assertThat(failure("upload_path=shared/m1")).contains("measurement's own");
    }

    private void record(List<String> messages) {
        controller.start(1);
        Publisher<String> publisher = controller.publisher("t");
        messages.forEach(publisher::send);
        controller.stop(1);
    }

    private String[] request(String... more) {
        return Controller.join(
                more,
                "meas_id=1",
                "protocol=FTP",
                "host=127.0.0.1",
                "port=" + server.port(),
                "password=" + FtpServer.PASSWORD,
                "delete_after_upload=true");
    }

    private State.JobStatus upload(String... more) {
        controller.order(upload_measurement, request(more));
        return controller.await(1, JobState.FinishedUploading);
    }

    private String failure(String... more) {
        controller.order(upload_measurement, request(more));
        return awaitFailure();
    }

    private String awaitFailure() {
        State.JobStatus job = controller.await(1, JobState.FinishedUploading);
        assertThat(job.getUploadStatus().getInfoOk() || job.getIsDeleted()).isFalse();
        assertThat(values(store.resolve("m1"))).isNotEmpty();
        return job.getUploadStatus().getInfoMessage();
    }
}
