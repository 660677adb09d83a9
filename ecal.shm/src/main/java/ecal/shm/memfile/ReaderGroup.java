package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import ecal.shm.file.ShmFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The readers of one publisher's files, and all subscribers of this JVM that they serve. The publisher gets one
 * acknowledgement from a process, so its subscribers must move to a new file together.
 *
 * <p>A new file is opened only when those it replaces have been read to the end. That keeps the order across a
 * replacement, and keeps a blocked callback from collecting a thread and a mapping for each file its publisher abandons.
 */
final class ReaderGroup {
    /** A file can be replaced between its announcement and our attempt, so only a lasting failure is worth a word. */
    private static final long WARNING_NANOS = TimeUnit.MILLISECONDS.toNanos(900);

    private static final int REMEMBERED_FILES = 256;

    private final Peer publisher;
    private final String readerName;
    private final Runnable onDissolved;
    private final Map<String, FileReader> readers = new HashMap<>();
    private final Set<FileReader> stopping = new HashSet<>();
    private final LinkedHashSet<String> replaced = new LinkedHashSet<>();
    private final Map<String, Long> failingSince = new HashMap<>();
    private final Set<String> warned = new HashSet<>();
    /** Those that are leaving get messages until the readers have had one more look. */
    private volatile MessageSink[] sinks = {};

    private volatile boolean predictive;
    private int staying;
    private List<String> files = List.of();
    private @Nullable NodeContext node;
    private boolean dissolved;
    private boolean clashReported;
    private volatile boolean foreign;

    ReaderGroup(Peer publisher, String readerName, Runnable onDissolved) {
        this.publisher = publisher;
        this.readerName = readerName;
        this.onDissolved = onDissolved;
    }

    synchronized boolean tryJoin(MessageSink sink) {
        if (!dissolved) {
            sinks = Stream.concat(Arrays.stream(sinks), Stream.of(sink)).toArray(MessageSink[]::new);
            staying++;
            predictive = Arrays.stream(sinks).anyMatch(MessageSink::isPredictive);
            stopReaders(reader -> !reader.hasCurrentEvents());
        }
        return !dissolved;
    }

    /** Takes the files of a registration, unless a later one has come first. */
    synchronized void follow(NodeContext reporter, List<String> announced) {
        if (announced.isEmpty() || isOutdated(announced)) {
            return;
        }
        files.stream().filter(file -> !announced.contains(file)).forEach(replaced::add);
        while (replaced.size() > REMEMBERED_FILES) {
            replaced.removeFirst();
        }
        node = reporter;
        files = announced;
        failingSince.keySet().retainAll(files);
        warned.retainAll(files);
        stopReaders(reader -> !announced.contains(reader.fileName()));
        openMissing();
    }

    synchronized boolean isAttached() {
        return !files.isEmpty()
                && readers.keySet().containsAll(files)
                && readers.values().stream().noneMatch(FileReader::hasFailed);
    }

    synchronized void leave(MessageSink sink, Runnable drained) {
        if (--staying == 0) {
            stopReaders(_ -> true);
        }
        AtomicInteger outstanding = new AtomicInteger(1);
        Runnable looked = () -> {
            if (outstanding.decrementAndGet() == 0) {
                remove(sink);
                drained.run();
            }
        };
        for (FileReader reader :
                Stream.concat(readers.values().stream(), stopping.stream()).toList()) {
            outstanding.incrementAndGet();
            reader.afterNextLook(looked);
        }
        looked.run();
    }

    synchronized boolean isStoppingOnAnotherThread() {
        return stopping.stream().anyMatch(reader -> !reader.isCurrentThread());
    }

    /** Whether the publisher's glibc cannot wake our readers. */
    boolean isForeign() {
        return foreign;
    }

    boolean isPredictive() {
        return predictive;
    }

    MessageSink[] sinks() {
        return sinks;
    }

    /** Called by a reader as the last thing that it does. One that has failed keeps its place, so as not to be tried again. */
    synchronized void ended(FileReader reader) {
        stopping.remove(reader);
        openMissing();
        dissolveIfUnused();
    }

    /**
     * Registrations overtake each other: two nodes of this JVM each bring their own, and native eCAL can announce a
     * file after its successor. Only the files themselves tell which is the later.
     */
    private boolean isOutdated(List<String> announced) {
        List<String> gone = announced.stream()
                .filter(file -> !files.contains(file) && !ShmFile.exists(file))
                .toList();
        return gone.stream().anyMatch(replaced::contains)
                || (!gone.isEmpty() && !files.isEmpty() && files.stream().allMatch(ShmFile::exists));
    }

    private synchronized void remove(MessageSink sink) {
        List<MessageSink> others = new ArrayList<>(List.of(sinks));
        others.remove(sink);
        sinks = others.toArray(MessageSink[]::new);
        predictive = others.stream().anyMatch(MessageSink::isPredictive);
        dissolveIfUnused();
    }

    private void dissolveIfUnused() {
        if (sinks.length == 0 && stopping.isEmpty() && !dissolved) {
            dissolved = true;
            onDissolved.run();
        }
    }

    private void stopReaders(Predicate<FileReader> which) {
        for (FileReader reader : readers.values().stream().filter(which).toList()) {
            readers.remove(reader.fileName());
            if (reader.stop()) {
                stopping.add(reader);
            }
        }
    }

    private void openMissing() {
        for (String file : files) {
            if (node != null && staying > 0 && stopping.isEmpty() && !readers.containsKey(file)) {
                open(node, file);
            }
        }
    }

    private void open(NodeContext reporter, String file) {
        try {
            FileConnection connection =
                    new FileConnection(reporter, new EventNames(file, readerName), publisher.isJava());
            FileReader reader = new FileReader(reporter, connection, this);
            try {
                readers.put(file, reader);
                reader.start();
            } catch (OutOfMemoryError e) {
                readers.remove(file);
                connection.close();
                throw e;
            }
            failingSince.remove(file);
            if (connection.data.isForeign() && !foreign) {
                foreign = true;
                reporter.report(MemoryFileLayer.otherGlibc(
                        publisher.id(),
                        "Its publishers are asked for UDP or TCP, or else polled, which can miss messages"));
            }
            if (!connection.ownsEvents && !clashReported) {
                clashReported = true;
                reporter.report(new EcalException("Publisher " + publisher.id()
                        + " wakes its subscribers by process id, and another process with our id "
                        + readerName
                        + " waits for it or has died waiting. Messages are polled for instead, which is slower and can miss some; give containers"
                        + " that share /dev/shm one PID namespace, or restart the publisher"));
            }
        } catch (EcalException e) {
            long now = System.nanoTime();
            if (now - failingSince.computeIfAbsent(file, _ -> now) > WARNING_NANOS && warned.add(file)) {
                reporter.report(new EcalException("Cannot read from publisher " + publisher.id() + ": " + e.getMessage()
                        + ". If the two do not share /dev/shm, give them different values of "
                        + "registration.shm_transport_domain, or turn subscriber.layer.shm.enable off"));
            }
        }
    }
}
