package ecal.tools.recclient;

import ecal.tools.recclient.pb.State;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/** One attempt to send a job's files to an FTP server. It ends at the first failure. Thread-safe. */
final class Upload {
    private final JobFolder folder;
    private final Set<String> delivered;
    private final String host;
    private final int port;
    private final String user;
    private final String password;
    private final List<String> target;
    private final List<Path> files;
    private final long totalBytes;
    private final AtomicLong sentBytes = new AtomicLong();
    private final AtomicReference<String> failure = new AtomicReference<>("");
    private volatile long lastProgress = System.nanoTime();
    private volatile Runnable interrupt = () -> {};

    /** Adds to {@code delivered}, and does not send again what is there: eCAL Rec's server lets no file be replaced. */
    Upload(Items request, JobFolder folder, Set<String> delivered) {
        if (!request.text("protocol", "").equalsIgnoreCase("ftp")) {
            throw new Refusal("protocol must be ftp, but is '" + request.text("protocol", "") + "'");
        }
        this.folder = folder;
        this.delivered = delivered;
        host = word(request, "host", "");
        if (host.isEmpty()) {
            throw new Refusal("an upload needs a host");
        }
        int given = (int) request.number("port", 0, 65_535);
        port = given == 0 ? Ftp.DEFAULT_PORT : given;
        user = word(request, "username", "anonymous");
        password = word(request, "password", "anonymous");
        target = Stream.of(word(request, "upload_path", "/").split("/"))
                .filter(part -> !part.isEmpty())
                .toList();
        files = folder.files(request.flag("upload_metadata_files", true));
        totalBytes = JobFolder.size(files);
    }

    /** On a virtual thread, because there an interrupt also ends a write to a socket, which has no timeout. */
    void start(Runnable atEnd) {
        Thread thread = Thread.ofVirtual().name("ecal-upload").start(() -> {
            run();
            atEnd.run();
        });
        interrupt = thread::interrupt;
    }

    void abortIfSilentFor(Duration patience) {
        if (System.nanoTime() - lastProgress > patience.toNanos()) {
            abort("the server was silent for " + patience.toSeconds() + " s");
        }
    }

    void abort(String reason) {
        fail(reason);
        interrupt.run();
    }

    State.UploadStatus status() {
        String problem = Objects.requireNonNull(failure.get());
        return State.UploadStatus.newBuilder()
                .setBytesTotalSize(totalBytes)
                .setBytesUploaded(sentBytes.get())
                .setInfoOk(problem.isEmpty())
                .setInfoMessage(problem)
                .build();
    }

    private void run() {
        long whole = 0;
        try (Ftp ftp = new Ftp()) {
            ftp.logIn(host, port, user, password);
            for (Path file : files) {
                send(ftp, file);
                whole = sentBytes.get();
                lastProgress = System.nanoTime();
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            sentBytes.set(whole);
            fail(Refusal.reason(e));
        }
    }

    private void send(Ftp ftp, Path file) throws IOException {
        List<String> place = new ArrayList<>(target);
        folder.path().relativize(file).forEach(part -> place.add(part.toString()));
        String name = place.removeLast();
        ftp.enter(place);
        BasicFileAttributes before = Files.readAttributes(file, BasicFileAttributes.class);
        String receipt = List.of(host, port, user, place, name, before.size()).toString();
        if (delivered.contains(receipt) && ftp.sizeOf(name).equals(OptionalLong.of(before.size()))) {
            sentBytes.addAndGet(before.size());
            return;
        }
        String temporary = "." + UUID.randomUUID() + ".tmp";
        try (InputStream in = JobFolder.read(file);
                OutputStream out = ftp.beginFile(temporary)) {
            byte[] piece = new byte[64 << 10];
            for (int size = in.read(piece); size >= 0; size = in.read(piece)) {
                out.write(piece, 0, size);
                sentBytes.addAndGet(size);
                lastProgress = System.nanoTime();
            }
        }
        ftp.endFile(temporary, name, before.size());
        // Deleting the original would then delete the only copy.
        if (!Objects.equals(
                before.fileKey(),
                Files.readAttributes(file, BasicFileAttributes.class).fileKey())) {
            throw new IOException("the server's folder is the measurement's own");
        }
        delivered.add(receipt);
    }

    private void fail(String reason) {
        failure.compareAndSet(
                "", Refusal.shorten("cannot upload " + folder.path() + " to " + host + ":" + port + ": " + reason));
    }

    private static String word(Items request, String key, String otherwise) {
        String word = Items.oneLine(key, request.text(key, otherwise));
        if (word.length() > 4096) {
            throw new Refusal(key + " must not be longer than 4,096 characters");
        }
        return word;
    }
}
