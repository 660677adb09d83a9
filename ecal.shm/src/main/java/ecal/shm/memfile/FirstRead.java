package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import ecal.shm.file.Owner;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Reads a memory file of its own, once in a JVM. A native publisher sends as soon as it has heard of a subscriber, and a
 * reader that first had to load and link its code would miss the next 100 ms.
 */
final class FirstRead {
    private static final long PATIENCE_SECONDS = 1;
    private static final AtomicBoolean DONE = new AtomicBoolean();

    private FirstRead() {}

    static void practise(NodeContext node, Owner owner) {
        if (DONE.getAndSet(true)) {
            return;
        }
        EventNames names = new EventNames(owner.newFileName(), "self");
        try (MemoryFile file = MemoryFile.create(names.file(), MessageFrame.SIZE, node.configuration())) {
            try {
                MessageFrame.clear(file);
                read(node, names);
            } finally {
                file.unlink();
                names.unlink();
            }
        } catch (EcalException _) {
            // A real file meets and reports the same.
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    private static void read(NodeContext node, EventNames names) throws InterruptedException {
        FileConnection connection = new FileConnection(node, names, false);
        Peer nobody = new Peer(new EntityId(0, node.processId(), ""), LayerOffer.of(Layer.SHM), false, 0, null);
        CountDownLatch ended = new CountDownLatch(1);
        FileReader reader = new FileReader(node, connection, new ReaderGroup(nobody, names.reader(), ended::countDown));
        connection.data.set();
        reader.afterNextLook(reader::stop);
        reader.start();
        boolean _ = ended.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
    }
}
