package ecal.tools.recclient;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.protobuf.Protobuf;
import ecal.api.service.Method;
import ecal.record.PreBuffer;
import ecal.record.Tally;
import ecal.record.WriteOptions;
import ecal.tools.recclient.pb.CommandRequest;
import ecal.tools.recclient.pb.Configuration;
import ecal.tools.recclient.pb.GetConfigRequest;
import ecal.tools.recclient.pb.GetConfigResponse;
import ecal.tools.recclient.pb.GetStateRequest;
import ecal.tools.recclient.pb.RecClientProto;
import ecal.tools.recclient.pb.Response;
import ecal.tools.recclient.pb.ServiceResult;
import ecal.tools.recclient.pb.SetConfigRequest;
import ecal.tools.recclient.pb.State;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Answers eCAL Rec, one request at a time. Thread-safe. */
public final class RecClient implements AutoCloseable {
    /** eCAL Rec offers a host as a recorder if a process there has this name. */
    public static final String UNIT_NAME = "eCALRecClient";

    static final ServiceDescriptor SERVICE =
            RecClientProto.getDescriptor().getServices().getFirst();
    static final Method<GetConfigRequest, GetConfigResponse> GET_CONFIG = Protobuf.method(
            SERVICE, "GetConfig", GetConfigRequest.getDefaultInstance(), GetConfigResponse.getDefaultInstance());
    static final Method<SetConfigRequest, Response> SET_CONFIG =
            Protobuf.method(SERVICE, "SetConfig", SetConfigRequest.getDefaultInstance(), Response.getDefaultInstance());
    static final Method<CommandRequest, Response> SET_COMMAND =
            Protobuf.method(SERVICE, "SetCommand", CommandRequest.getDefaultInstance(), Response.getDefaultInstance());
    static final Method<GetStateRequest, State> GET_STATE =
            Protobuf.method(SERVICE, "GetState", GetStateRequest.getDefaultInstance(), State.getDefaultInstance());

    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration FTP_PATIENCE = Duration.ofSeconds(60);

    private final Ecal ecal;
    private final WriteOptions options;
    private final Consumer<String> notes;
    private final Jobs jobs;
    private final Handle errors;
    private Settings settings = Settings.INITIAL;
    /** It has the subscribers, and so exists while the client is initialised, also without pre-buffering. */
    private @Nullable PreBuffer buffer;

    private Rate rate = new Rate();
    private @Nullable Job recording;
    /** The last that the node has reported since it has subscribed, such as a publisher that it cannot hear. */
    private volatile String nodeProblem = "";

    private volatile boolean ending;

    /** Offers the service. The notes say what it does, one line each. */
    public RecClient(Ecal ecal, Store store, WriteOptions options, Consumer<String> notes) {
        this.ecal = ecal;
        this.options = options;
        this.notes = notes;
        jobs = new Jobs(ecal, store, notes);
        errors = ecal.onError(problem -> nodeProblem = Refusal.reason(problem));
        // The node hears of topics only from now on, and a recording is to start without waiting for that.
        var _ = ecal.monitoring();
        ecal.server(SERVICE.getFullName())
                .method(GET_CONFIG, _ -> configuration())
                .method(
                        SET_CONFIG,
                        call -> answer(() -> configure(itemsOf(call.request().getConfig()))))
                .method(SET_COMMAND, call -> answer(() -> obey(call.request())))
                .method(GET_STATE, _ -> state());
    }

    /** Watches over the jobs until the controller or a signal ends the client. */
    public void serve() {
        while (!ending && !ecal.awaitShutdown(TICK)) {
            watch(FTP_PATIENCE);
        }
    }

    /** Stores what was already sent, and waits until each job's files are finished. */
    @Override
    public void close() {
        ending = true;
        try (jobs;
                errors) {
            synchronized (this) {
                unsubscribe();
            }
        }
    }

    /** Gives the command its exit code. */
    public synchronized void failIfIncomplete() {
        jobs.failIfIncomplete();
    }

    synchronized void watch(Duration ftpPatience) {
        if (recording != null && recording.hasRecorderFailed()) {
            stop();
        }
        jobs.runningUploads().forEach(upload -> upload.abortIfSilentFor(ftpPatience));
    }

    private synchronized Response answer(Runnable request) {
        try {
            if (ending) {
                throw new Refusal("this client is ending");
            }
            request.run();
            return Response.newBuilder().setResult(ServiceResult.success).build();
        } catch (Refusal | EcalException e) {
            String reason = Refusal.reason(e);
            notes.accept("refused a request: " + reason);
            return Response.newBuilder()
                    .setResult(ServiceResult.failed)
                    .setError(reason)
                    .build();
        }
    }

    private synchronized GetConfigResponse configuration() {
        return GetConfigResponse.newBuilder()
                .setResult(ServiceResult.success)
                .setConfig(Configuration.newBuilder().putAllItems(settings.items()))
                .build();
    }

    private void configure(Items changes) {
        Settings next = settings.with(changes);
        boolean otherTopics = !next.topics().equals(settings.topics());
        if (otherTopics && recording != null) {
            throw new Refusal("the topics cannot change during a recording");
        }
        settings = next;
        if (buffer != null && otherTopics) {
            unsubscribe();
            subscribe();
        } else if (buffer != null) {
            buffer.setSpan(settings.span());
        }
    }

    private void obey(CommandRequest request) {
        Items items = itemsOf(request.getCommandParams());
        switch (request.getCommand()) {
            case none -> {}
            case initialize -> subscribe();
            case de_initialize -> unsubscribe();
            case start_recording -> start(items);
            case stop_recording -> stop();
            case exit -> ending = true;
            case save_pre_buffer -> save(items);
            case upload_measurement -> jobs.named(items).upload(items);
            case add_comment -> jobs.named(items).comment(items.text("comment", ""));
            case delete_measurement -> jobs.named(items).delete();
            case UNRECOGNIZED -> throw new Refusal("there is no command " + request.getCommandValue());
        }
    }

    private PreBuffer subscribe() {
        if (buffer == null) {
            nodeProblem = "";
            rate = new Rate();
            buffer = PreBuffer.start(ecal, settings.span(), settings.topics()::wants, options);
        }
        return buffer;
    }

    private void unsubscribe() {
        try (PreBuffer old = buffer) {
            buffer = null;
            if (old != null && recording != null) {
                old.stop();
                stop();
            }
        }
    }

    private void start(Items request) {
        if (recording != null) {
            throw new Refusal("the measurement " + recording.id + " is still recording");
        }
        PreBuffer source = subscribe();
        recording = jobs.add(request, job -> {
            // In this order no message falls between the two.
            job.record(source);
            job.save(source, settings.buffering());
        });
    }

    private void stop() {
        if (recording == null) {
            throw new Refusal("nothing is being recorded");
        }
        jobs.finish(recording);
        recording = null;
    }

    private void save(Items request) {
        PreBuffer source = buffer;
        if (source == null || !settings.buffering()) {
            throw new Refusal("there is no pre-buffer to save; switch it on and activate the recorder");
        }
        jobs.finish(jobs.add(request, job -> job.save(source, true)));
    }

    private synchronized State state() {
        List<String> problems = new ArrayList<>(jobs.recentProblems().toList());
        if (!settings.addons().isEmpty()) {
            // Settings that are refused would be sent again without end.
            problems.add("this client runs no add-ons");
        }
        if (!nodeProblem.isEmpty()) {
            problems.add(nodeProblem);
        }
        State.Builder state = State.newBuilder()
                .setHostName(ecal.hostName())
                .setProcessId((int) ProcessHandle.current().pid())
                .addAllJobStatuses(jobs.statuses())
                .setInfoOk(problems.isEmpty())
                .setInfoMessage(String.join("; ", problems));
        if (buffer != null) {
            Map<String, Tally> tallies = buffer.tallies();
            state.setInitialized(true)
                    .addAllSubscribedTopics(tallies.keySet())
                    .setSubscriberThroughput(rate.of(tallies.values()));
            if (settings.buffering()) {
                state.setPreBufferLengthFramesCount(buffer.messageCount())
                        .setPreBufferLengthSecs(buffer.length().toNanos() / 1e9);
            }
        }
        return state.setTimestampNsecs(TimeUnit.MICROSECONDS.toNanos(ecal.time().micros()))
                .build();
    }

    private static Items itemsOf(Configuration configuration) {
        return new Items(configuration.getItemsMap());
    }
}
