package ecal.tools.recclient;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.tests.harness.Nodes;
import ecal.tools.recclient.pb.CommandRequest;
import ecal.tools.recclient.pb.CommandRequest.Command;
import ecal.tools.recclient.pb.Configuration;
import ecal.tools.recclient.pb.GetStateRequest;
import ecal.tools.recclient.pb.Response;
import ecal.tools.recclient.pb.ServiceResult;
import ecal.tools.recclient.pb.SetConfigRequest;
import ecal.tools.recclient.pb.State;
import ecal.tools.recclient.pb.State.JobState;
import java.util.stream.Stream;

/** Plays the part of eCAL Rec, and publishes. Items are written {@code key=value}, and a later one prevails. */
final class Controller {
    final Ecal ecal;

    private final Client client;

    Controller(Ecal ecal) {
        this.ecal = ecal;
        client = ecal.client("eCAL.pb.rec_client.EcalRecClientService");
        assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();
    }

    <Q, R> R call(Method<Q, R> method, Q request) {
        return client.call(method, request, Nodes.WAIT).value();
    }

    /** Returns the error, which is empty after a success. */
    String configure(String... items) {
        return error(call(
                RecClient.SET_CONFIG,
                SetConfigRequest.newBuilder().setConfig(map(items)).build()));
    }

    /** Returns the error, which is empty after a success. */
    String attempt(Command command, String... items) {
        return error(call(
                RecClient.SET_COMMAND,
                CommandRequest.newBuilder()
                        .setCommand(command)
                        .setCommandParams(map(items))
                        .build()));
    }

    void order(Command command, String... items) {
        assertThat(attempt(command, items)).isEmpty();
    }

    /** Records to the folder {@code m<id>}. */
    void start(long id, String... more) {
        order(Command.start_recording, join(more, "meas_id=" + id, "meas_name=m" + id));
    }

    State.JobStatus stop(long id) {
        order(Command.stop_recording);
        return await(id, JobState.FinishedFlushing);
    }

    State state() {
        return call(RecClient.GET_STATE, GetStateRequest.getDefaultInstance());
    }

    State.JobStatus job(long id) {
        return state().getJobStatusesList().stream()
                .filter(job -> job.getJobId() == id)
                .findAny()
                .orElseThrow();
    }

    State.JobStatus await(long id, JobState state) {
        Nodes.until(() -> job(id).getState() == state);
        return job(id);
    }

    /** Its sends return when the client has the message. */
    Publisher<String> publisher(String topic) {
        return Nodes.connected(
                ecal.publisher(topic, Codec.string(), options -> options.acknowledgeTimeout(Nodes.WAIT)), 1);
    }

    static String[] join(String[] later, String... first) {
        return Stream.concat(Stream.of(first), Stream.of(later)).toArray(String[]::new);
    }

    private static String error(Response response) {
        assertThat(response.getResult())
                .isEqualTo(response.getError().isEmpty() ? ServiceResult.success : ServiceResult.failed);
        return response.getError();
    }

    private static Configuration map(String... items) {
        Configuration.Builder map = Configuration.newBuilder();
        Stream.of(items).map(item -> item.split("=", 2)).forEach(pair -> map.putItems(pair[0], pair[1]));
        return map.build();
    }
}
