package ecal.shm.registration;

import ecal.api.core.EcalException;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import ecal.api.spi.ReceiveBuffer;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.WireReader;
import ecal.shm.file.ShmFile;
import ecal.shm.memfile.MemoryFile;
import ecal.shm.registration.ChangeQueue.Change;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Reads the lists of other nodes. A list that cannot be read costs nothing but itself. For one thread. */
final class PeerLists implements AutoCloseable {
    static final int SAMPLE_FIELD = 1;

    private static final long LOCK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final int MOST_MAPPED = 1024;
    private static final long LARGEST_LIST = 1 << 30;

    private final NodeContext node;
    private final ListNames names;
    private final RegistrationCarrier.Receiver receiver;
    private final long sizeLimit;
    private final ReceiveBuffer buffer = new ReceiveBuffer();

    /** The one read longest ago comes first. */
    private final SequencedMap<Long, Mapped> mapped = new LinkedHashMap<>();

    private record Mapped(MemoryFile file, long lastRead) {}

    PeerLists(NodeContext node, ListNames names, RegistrationCarrier.Receiver receiver) {
        this.node = node;
        this.names = names;
        this.receiver = receiver;
        sizeLimit = Math.min(node.configuration().limits().reassemblyBytes(), LARGEST_LIST);
    }

    /** A list that was updated and then removed is still read through its mapping: it has the node's last words. */
    void follow(List<Change> changes, long ownList) {
        SequencedSet<Long> updated = new LinkedHashSet<>();
        Set<Long> removed = new HashSet<>();
        for (Change change : changes) {
            if (change.kind() == ChangeQueue.UPDATED && change.list() != ownList) {
                updated.addLast(change.list());
            } else if (change.kind() == ChangeQueue.REMOVED) {
                removed.add(change.list());
            }
        }
        updated.forEach(this::read);
        removed.forEach(this::unmap);
    }

    /** Lets go of the lists of nodes that ended without a word. */
    void unmapSilent(long now) {
        long timeout = node.configuration().registration().timeout().toNanos();
        while (!mapped.isEmpty() && now - mapped.firstEntry().getValue().lastRead() > timeout) {
            unmap(mapped.firstEntry().getKey());
        }
    }

    @Override
    public void close() {
        List.copyOf(mapped.keySet()).forEach(this::unmap);
    }

    private void read(long id) {
        String name = names.list(id);
        try {
            ByteBuffer list = copyOf(map(id));
            WireReader samples = new WireReader(list);
            while (samples.next()) {
                if (samples.field() == SAMPLE_FIELD) {
                    receiver.receive(list.slice(samples.offset(), samples.length()), null);
                }
            }
        } catch (EcalException | MalformedException | InternalError | OutOfMemoryError e) {
            // The JVM turns a fault in a mapping, as of a file that was cut short, into an InternalError.
            unmap(id);
            if (ShmFile.exists(name)) {
                node.report(new EcalException("Ignored the registrations in /dev/shm/" + name + ": " + e.getMessage()));
            }
        }
    }

    private MemoryFile map(long id) {
        Mapped known = mapped.get(id);
        MemoryFile file = known != null ? known.file() : MemoryFile.open(names.list(id), sizeLimit);
        mapped.putLast(id, new Mapped(file, System.nanoTime()));
        if (mapped.size() > MOST_MAPPED) {
            unmap(mapped.firstEntry().getKey());
        }
        return file;
    }

    private ByteBuffer copyOf(MemoryFile file) throws MalformedException {
        if (!file.lock().acquire(LOCK_NANOS)) {
            throw new MalformedException("another process holds its lock and does not go on");
        }
        try {
            int offset = file.contentOffset();
            long used = file.used();
            if (offset < MemoryFile.HEADER_SIZE
                    || used < 0
                    || used > file.memory().byteSize() - offset) {
                throw new MalformedException("its header states " + Long.toUnsignedString(used) + " bytes at offset "
                        + offset + ", which is outside the file or above java.limits.reassembly_bytes");
            }
            return buffer.copyOf(file.memory().asSlice(offset, used)).asByteBuffer();
        } finally {
            file.lock().release();
        }
    }

    private void unmap(long id) {
        Mapped gone = mapped.remove(id);
        if (gone != null) {
            gone.file().close();
        }
    }
}
