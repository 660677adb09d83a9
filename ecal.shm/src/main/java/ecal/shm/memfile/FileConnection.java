package ecal.shm.memfile;

import ecal.api.spi.NodeContext;
import ecal.shm.file.ShmFile;
import ecal.shm.sync.NamedEvent;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a reader holds open of a peer's memory file. */
final class FileConnection implements AutoCloseable {
    /** Both headers give their size in 16 bits. */
    private static final long MAX_HEADERS = 2 << 16;

    final EventNames names;
    /** The mapping has room for a payload up to this size. */
    final long sizeLimit;

    final MemoryFile file;
    final NamedEvent data;
    final NamedEvent acknowledgement;
    final boolean isJava;

    /** Whether this process alone waits for the data event. If not, it must leave that alone and watch the file. */
    final boolean ownsEvents;

    private final @Nullable Object dataIdentity;

    /** Opens the file before the events, so that a file that cannot be read leaves nothing behind. */
    FileConnection(NodeContext node, EventNames names, boolean javaPublisher) {
        this.names = names;
        int mode = node.configuration().shmFileMode();
        sizeLimit = node.configuration().limits().messageBytes();
        file = MemoryFile.open(names.file(), sizeLimit + MAX_HEADERS);
        isJava = javaPublisher;
        Function<String, NamedEvent> forNative = file.lock().isForeign()
                ? name -> NamedEvent.openOrCreateForeign(name, mode)
                : name -> NamedEvent.openOrCreate(name, mode);
        Function<String, NamedEvent> events = javaPublisher ? NamedEvent::open : forNative;
        NamedEvent opened = null;
        try {
            opened = events.apply(names.data());
            ownsEvents = javaPublisher || opened.tryAdopt();
            acknowledgement = events.apply(names.acknowledgement());
        } catch (RuntimeException | Error e) {
            if (opened != null) {
                opened.close();
            }
            file.close();
            throw e;
        }
        data = opened;
        dataIdentity = ShmFile.identityOf(names.data());
    }

    /** False if the publisher has given this process up, and made new events for its return. */
    boolean isCurrent() {
        return Objects.equals(dataIdentity, ShmFile.identityOf(names.data()));
    }

    @Override
    public void close() {
        // We may have created the events just after the publisher removed them for the last time.
        if (!ShmFile.exists(names.file())) {
            names.unlink();
        }
        acknowledgement.close();
        data.close();
        file.close();
    }
}
