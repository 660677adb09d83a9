package ecal.shm.memfile;

import ecal.api.config.Configuration;
import ecal.api.spi.PayloadBuffer;
import ecal.shm.file.ShmFile;
import ecal.shm.sync.NamedLock;
import java.util.LinkedHashMap;
import java.util.Map;

/** One memory file of a publisher, with the events of its readers. The {@link PublishedFiles} guard its structure. */
final class PublishedFile implements AutoCloseable {
    final MemoryFile file;
    final PayloadBuffer buffer;
    private final int mode;
    private final Map<ReaderProcess, Doorbell> doorbells = new LinkedHashMap<>();
    private volatile Doorbell[] present = {};

    PublishedFile(String name, long payloadCapacity, Configuration settings) {
        mode = settings.shmFileMode();
        file = MemoryFile.create(name, MessageFrame.SIZE + payloadCapacity, settings);
        MessageFrame.clear(file);
        buffer = new PayloadBuffer(file.memory().asSlice(MessageFrame.PAYLOAD_OFFSET));
    }

    /** The doorbells of the processes that have a subscriber. For the sender, which takes no lock. */
    Doorbell[] present() {
        return present;
    }

    Doorbell doorbellOf(ReaderProcess reader) {
        return doorbells.computeIfAbsent(reader, _ -> new Doorbell(file.name(), reader, mode));
    }

    void refreshPresent() {
        present = doorbells.values().stream()
                .filter(bell -> bell.reader.subscribers > 0)
                .toArray(Doorbell[]::new);
    }

    void remove(ReaderProcess reader) {
        Doorbell bell = doorbells.remove(reader);
        if (bell != null) {
            bell.unlink();
            bell.close();
        }
    }

    boolean isBroken() {
        for (Doorbell bell : present) {
            if (bell.isBroken()) {
                return true;
            }
        }
        return !file.isIntact() || file.lock().isBroken();
    }

    /** Whether somebody has removed a file that a new reader would have to open. */
    boolean hasLostNames() {
        return !ShmFile.exists(file.name())
                || !ShmFile.exists(NamedLock.nameFor(file.name()))
                || doorbells.values().stream().anyMatch(Doorbell::hasLostNames);
    }

    void unlink() {
        file.unlink();
        doorbells.values().forEach(Doorbell::unlink);
    }

    @Override
    public void close() {
        doorbells.values().forEach(Doorbell::close);
        file.close();
    }
}
