package ecal.tools.recclient;

import ecal.api.Ecal;
import ecal.record.WriteOptions;
import ecal.tools.cli.Failure;
import ecal.tools.recclient.pb.State;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The jobs of this process. Not thread-safe. */
final class Jobs implements AutoCloseable {
    /** Each is part of every state, which the controller asks for five times a second. */
    private static final int MOST = 1000;

    private final Ecal ecal;
    private final Store store;
    private final Consumer<String> notes;
    private final Map<Long, Job> all = new LinkedHashMap<>();
    /** The latest, and those that were still busy at its start. */
    private final List<Job> recent = new ArrayList<>();
    /** One conversion at a time, which bounds their memory. */
    private final ExecutorService converter = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().daemon().name("ecal-convert").factory());

    Jobs(Ecal ecal, Store store, Consumer<String> notes) {
        this.ecal = ecal;
        this.store = store;
        this.notes = notes;
    }

    /** Makes a job's folder, and lists the job unless {@code begin} refuses it. */
    Job add(Items request, Consumer<Job> begin) {
        long id = request.jobId();
        if (all.containsKey(id)) {
            throw new Refusal("there is a measurement " + id + " already");
        }
        long mebibytes = request.number("max_file_size_mib", 1000, 0xffff_ffffL);
        makeRoom();
        Job job = new Job(
                id,
                createFolder(request),
                WriteOptions.defaults().splitAtBytes(mebibytes == 0 ? Long.MAX_VALUE : mebibytes << 20),
                request.flag("one_file_per_topic", false) ? "this client does not write one file for each topic" : "",
                notes);
        begin.accept(job);
        all.put(id, job);
        recent.removeIf(Job::isIdle);
        recent.add(job);
        return job;
    }

    Job named(Items request) {
        Job job = all.get(request.jobId());
        if (job == null) {
            throw new Refusal("this client knows no measurement " + request.jobId());
        }
        return job;
    }

    void finish(Job job) {
        job.stop();
        converter.execute(job::convert);
    }

    Stream<Upload> runningUploads() {
        return all.values().stream().map(Job::runningUpload).filter(Objects::nonNull);
    }

    List<State.JobStatus> statuses() {
        return all.values().stream().map(Job::status).toList();
    }

    /** The command line of eCAL Rec shows no job's own problems, so the client repeats them as its own. */
    Stream<String> recentProblems() {
        return recent.stream()
                .map(Job::status)
                .filter(status -> !status.getRecHdf5Status().getInfoOk())
                .map(status -> "measurement " + status.getJobId() + ": "
                        + status.getRecHdf5Status().getInfoMessage());
    }

    void failIfIncomplete() {
        long incomplete = statuses().stream()
                .filter(status -> !status.getRecHdf5Status().getInfoOk()
                        || !status.getUploadStatus().getInfoOk())
                .count();
        if (incomplete > 0) {
            throw new Failure(
                    all.values().stream().anyMatch(Job::hasFailed) ? Failure.FAILED : Failure.INCOMPLETE,
                    incomplete + " of " + all.size() + " measurements are incomplete, or their upload has failed");
        }
    }

    /** Waits for the conversions. An upload is cut off, since its files are safe here. */
    @Override
    public void close() {
        runningUploads().forEach(upload -> upload.abort("this client has ended"));
        converter.close();
    }

    private JobFolder createFolder(Items request) {
        Placeholders placeholders = new Placeholders(ecal.hostName(), ZonedDateTime.now(ZoneId.systemDefault()));
        String description = placeholders.expand(request.text("description", ""));
        JobFolder folder = new JobFolder(
                store.create(
                        placeholders.expand(request.text("meas_root_dir", "")),
                        placeholders.expand(request.text("meas_name", ""))),
                ecal.hostName());
        folder.prepare(
                description,
                "eCAL for Java " + Ecal.version() + "\n" + ecal.configuration().dump());
        return folder;
    }

    private void makeRoom() {
        if (all.size() == MOST) {
            all.remove(all.values().stream()
                    .filter(Job::isIdle)
                    .findFirst()
                    .orElseThrow(() -> new Refusal(MOST + " measurements are still being converted or uploaded"))
                    .id);
        }
    }
}
