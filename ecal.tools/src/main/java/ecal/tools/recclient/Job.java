package ecal.tools.recclient;

import ecal.api.core.EcalException;
import ecal.record.PreBuffer;
import ecal.record.Recorder;
import ecal.record.Tally;
import ecal.record.WriteOptions;
import ecal.record.Written;
import ecal.tools.cli.Bytes;
import ecal.tools.cli.DataCommand;
import ecal.tools.recclient.pb.State;
import ecal.tools.recclient.pb.State.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One measurement, from its start to its deletion. Thread-safe. */
final class Job {
    final long id;

    private final JobFolder folder;
    private final WriteOptions hdf5;
    private final String remark;
    private final Consumer<String> notes;
    private final long started = System.nanoTime();
    private final List<Path> mcapFiles = new ArrayList<>();
    private final List<String> failures = new ArrayList<>();
    /** What earlier attempts have uploaded. */
    private final Set<String> delivered = ConcurrentHashMap.newKeySet();

    private JobState state = JobState.Flushing;
    private @Nullable Recorder recorder;
    private @Nullable Upload upload;
    private Duration length = Duration.ZERO;
    private long messages;
    private long payloadBytes;
    private long lost;
    private long size;
    private boolean converted;
    private boolean deleted;

    /** The remark is shown for as long as nothing is wrong. */
    Job(long id, JobFolder folder, WriteOptions hdf5, String remark, Consumer<String> notes) {
        this.id = id;
        this.folder = folder;
        this.hdf5 = hdf5;
        this.remark = remark;
        this.notes = notes;
    }

    /** Leaves nothing if it cannot start. */
    synchronized void record(PreBuffer buffer) {
        try {
            recorder = buffer.record(folder.place("recording.mcap"));
        } catch (IOException | EcalException e) {
            folder.delete();
            throw new Refusal(Refusal.reason(e));
        }
        state = JobState.Recording;
        notes.accept("recording to " + folder.path());
    }

    /** A buffer that is off gives only the latched messages, and what it has lost is no part of the job. */
    synchronized void save(PreBuffer buffer, boolean isOn) {
        try {
            Path file = folder.place("pre-buffer.mcap");
            try {
                length = buffer.length();
                Written written = buffer.save(file);
                written.files().forEach(this::keep);
                messages = written.messageCount();
                lost = isOn ? written.losses().values().stream().reduce(0L, Long::sum) : 0;
            } catch (EcalException e) {
                keep(file);
                throw e;
            }
        } catch (IOException | EcalException e) {
            failures.add("the pre-buffer is not saved: " + Refusal.reason(e));
        }
    }

    synchronized boolean hasRecorderFailed() {
        return recorder != null && recorder.failure().isPresent();
    }

    /** Returns when the disk has what was recorded. {@link #convert} must follow. */
    synchronized void stop() {
        if (recorder != null) {
            length = length.plusNanos(System.nanoTime() - started);
            try {
                recorder.close();
            } catch (EcalException e) {
                failures.add(Refusal.reason(e));
            }
            for (Tally tally : recorder.tallies().values()) {
                messages += tally.messages();
                payloadBytes += tally.bytes();
                lost += tally.lost();
            }
            recorder.files().forEach(this::keep);
            recorder = null;
        }
        size = JobFolder.size(mcapFiles);
        state = JobState.Flushing;
    }

    /** Takes long, during which nothing else changes the job's messages. */
    void convert() {
        notes.accept("converting " + folder.path());
        try {
            // Trying would fill the disk, and so end the job that is recording by now.
            if (Files.getFileStore(folder.path()).getUsableSpace() < payloadBytes) {
                throw new IOException("the disk has no room for another " + Bytes.show((double) payloadBytes));
            }
            Conversion result = Conversion.run(folder, mcapFiles, hdf5);
            synchronized (this) {
                messages = result.messages();
                length = result.length();
                converted = true;
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            synchronized (this) {
                failures.add("not converted to HDF5, so eCAL Play needs 'ecal recording convert' first: "
                        + Refusal.reason(e));
            }
        }
        finish();
    }

    synchronized void comment(String text) {
        refuseIn(JobState.Uploading);
        try {
            folder.describe(text);
        } catch (IOException e) {
            throw new Refusal("cannot add the comment", e);
        }
    }

    synchronized void upload(Items request) {
        refuseIn(JobState.Recording, JobState.Flushing, JobState.Uploading);
        Upload attempt = new Upload(request, folder, delivered);
        boolean thenDelete = request.flag("delete_after_upload", false);
        upload = attempt;
        state = JobState.Uploading;
        attempt.start(() -> uploaded(attempt, thenDelete));
    }

    synchronized void delete() {
        refuseIn(JobState.Recording, JobState.Flushing, JobState.Uploading);
        if (Files.notExists(folder.path())) {
            throw new Refusal(folder.path() + " is gone");
        }
        remove();
    }

    /** The upload that is running, if any. */
    synchronized @Nullable Upload runningUpload() {
        return state == JobState.Uploading ? upload : null;
    }

    synchronized boolean isIdle() {
        return state == JobState.FinishedFlushing || state == JobState.FinishedUploading;
    }

    synchronized boolean hasFailed() {
        return !failures.isEmpty();
    }

    synchronized State.JobStatus status() {
        Collection<Tally> running =
                recorder == null ? List.of() : recorder.tallies().values();
        long count = messages + running.stream().mapToLong(Tally::messages).sum();
        String problems =
                problems(lost + running.stream().mapToLong(Tally::lost).sum());
        Duration time = recorder == null ? length : length.plusNanos(System.nanoTime() - started);
        return State.JobStatus.newBuilder()
                .setJobId(id)
                .setState(state)
                .setIsDeleted(deleted)
                .setRecHdf5Status(State.RecHdf5Status.newBuilder()
                        .setTotalLengthSecs(time.toNanos() / 1e9)
                        .setTotalFrameCount(count)
                        .setUnflushedFrameCount(converted ? 0 : count)
                        .setTotalSizeBytes(
                                recorder == null ? size : JobFolder.size(mcapFiles) + JobFolder.size(recorder.files()))
                        .setInfoOk(problems.isEmpty())
                        .setInfoMessage(problems.isEmpty() ? remark : problems))
                .setUploadStatus(
                        upload == null
                                ? State.UploadStatus.newBuilder()
                                        .setInfoOk(true)
                                        .build()
                                : upload.status())
                .build();
    }

    private void keep(Path file) {
        if (Files.exists(file)) {
            mcapFiles.add(folder.own(file));
        }
    }

    private String problems(long missing) {
        List<String> all = new ArrayList<>(failures);
        if (missing > 0) {
            all.add(missing + " messages were lost");
        }
        return String.join("; ", all);
    }

    private synchronized void finish() {
        String problems = problems(lost);
        if (!problems.isEmpty()) {
            try {
                // Readers warn of such a line. Only one host's description is uploaded, but every host's own files.
                folder.describe("Incomplete: on " + folder.host() + ", " + problems);
                folder.write("incomplete.txt", problems + "\n");
            } catch (IOException _) {
                // The state says it all the same.
            }
        }
        size = JobFolder.size(folder.files(false));
        state = JobState.FinishedFlushing;
        notes.accept(
                "stored " + messages + " messages in " + folder.path() + (problems.isEmpty() ? "" : "; " + problems));
    }

    private synchronized void uploaded(Upload attempt, boolean thenDelete) {
        State.UploadStatus result = attempt.status();
        notes.accept(result.getInfoOk() ? "uploaded " + folder.path() : result.getInfoMessage());
        try {
            if (result.getInfoOk() && thenDelete) {
                remove();
            }
        } catch (Refusal e) {
            failures.add(Refusal.reason(e));
        } finally {
            state = JobState.FinishedUploading;
        }
    }

    private void remove() {
        folder.delete();
        deleted = true;
        notes.accept("deleted " + folder.path());
    }

    private void refuseIn(JobState... busy) {
        if (deleted || List.of(busy).contains(state)) {
            throw new Refusal(
                    "the measurement " + id + " is " + (deleted ? "deleted" : "still " + DataCommand.word(state)));
        }
    }
}
