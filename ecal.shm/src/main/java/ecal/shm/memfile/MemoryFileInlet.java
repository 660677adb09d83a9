package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.api.spi.Inlet;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one subscriber attached to the files that one publisher announces.
 *
 * <p>A new file is opened only when those it replaces have been read to the end. That keeps the order across a
 * replacement, and keeps a blocked callback from collecting a thread and a mapping for each file its publisher abandons.
 */
final class MemoryFileInlet implements Inlet {
    /** A file can be replaced between its announcement and our attempt, so only a lasting failure is worth a word. */
    private static final long WARNING_NANOS = TimeUnit.MILLISECONDS.toNanos(900);

    private final NodeContext node;
    private final long token;
    private final MessageSink sink;
    private final Map<String, FileReader> readers = new HashMap<>();
    private final Map<String, Long> failingSince = new HashMap<>();
    private final Set<String> warned = new HashSet<>();
    private @Nullable Peer publisher;
    private int draining;
    private @Nullable Runnable onDrained;

    MemoryFileInlet(NodeContext node, long token, MessageSink sink) {
        this.node = node;
        this.token = token;
        this.sink = sink;
    }

    @Override
    public synchronized void update(Peer latest) {
        publisher = latest;
        List<String> wanted = latest.offer().files();
        failingSince.keySet().retainAll(wanted);
        warned.retainAll(wanted);
        leaveAllBut(wanted);
        proceed();
    }

    @Override
    public synchronized boolean isAttached() {
        return publisher != null
                && !readers.isEmpty()
                && readers.keySet().containsAll(publisher.offer().files())
                && readers.values().stream().noneMatch(FileReader::hasFailed);
    }

    @Override
    public synchronized void close(Runnable drained) {
        publisher = null;
        leaveAllBut(List.of());
        onDrained = drained;
        proceed();
    }

    private void leaveAllBut(List<String> wanted) {
        for (String file : List.copyOf(readers.keySet())) {
            if (!wanted.contains(file)) {
                if (Objects.requireNonNull(readers.remove(file)).leave(sink, this::fileDrained)) {
                    draining++;
                }
            }
        }
    }

    private synchronized void fileDrained() {
        draining--;
        proceed();
    }

    private void proceed() {
        if (draining > 0) {
            return;
        }
        if (onDrained != null) {
            onDrained.run();
            onDrained = null;
        } else if (publisher != null) {
            for (String file : publisher.offer().files()) {
                if (!readers.containsKey(file)) {
                    join(file, publisher);
                }
            }
        }
    }

    private void join(String file, Peer from) {
        try {
            EventNames events = new EventNames(file, EventNames.readerName(from.isJava(), node.processId(), token));
            readers.put(file, FileReaders.join(node, events, from.isJava(), sink));
            failingSince.remove(file);
        } catch (EcalException e) {
            long now = System.nanoTime();
            if (now - failingSince.computeIfAbsent(file, _ -> now) > WARNING_NANOS && warned.add(file)) {
                node.report(new EcalException("Cannot read from publisher " + from.id() + ": " + e.getMessage()
                        + ". If the two do not share /dev/shm, give them different values of "
                        + "registration.shm_transport_domain, or turn subscriber.layer.shm.enable off"));
            }
        }
    }
}
