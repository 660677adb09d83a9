package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.NodeContext;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import ecal.shm.file.Owner;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The memory files of one publisher, and the processes that read them. Discovery changes the readers and the sender
 * changes the files, both under this object's monitor; a send that changes nothing takes no lock.
 */
final class PublishedFiles {
    /** A native reader outlives its subscribers by its registration timeout, and a new subscriber inherits it. */
    private static final long KEEP_DEPARTED_NANOS = TimeUnit.SECONDS.toNanos(90);

    /** A Java reader ends with its last subscriber, and needs its events only for a last look. */
    private static final long KEEP_DEPARTED_JAVA_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final long ATTACH_WARNING_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final NodeContext node;
    private final Owner owner;
    private final OutletContext publisher;
    private final Map<String, ReaderProcess> readers = new HashMap<>();
    private volatile PublishedFile[] files = {};
    private boolean withdrawn;
    private int removalsSeen;

    /** The doorbells that the last message has rung. Sender only. */
    Doorbell[] lastRung = {};

    PublishedFiles(NodeContext node, Owner owner, OutletContext publisher) {
        this.node = node;
        this.owner = owner;
        this.publisher = publisher;
        removalsSeen = owner.removals();
        try {
            resize(publisher.options().bufferCount());
        } catch (EcalException e) {
            close();
            throw e;
        }
    }

    PublishedFile[] all() {
        return files;
    }

    LayerOffer offer() {
        return new LayerOffer(
                Layer.SHM,
                Arrays.stream(files).map(published -> published.file.name()).toList(),
                0,
                owner.token());
    }

    /** Adds or drops files at the end. Sender only. */
    void resize(int count) {
        while (files.length < count) {
            install(files.length, create(publisher.options().minBufferSize()));
        }
        if (files.length > count) {
            List<PublishedFile> surplus = List.of(files).subList(count, files.length);
            synchronized (this) {
                files = Arrays.copyOf(files, count);
            }
            surplus.forEach(this::retire);
            publisher.offerChanged();
        }
    }

    /** Files do not grow, and a lock cannot be taken from its holder, so both problems end in a new file. Sender only. */
    PublishedFile replace(int index, long payloadSize, boolean locked) {
        PublishedFile old = files[index];
        PublishedFile replacement;
        if (payloadSize <= old.buffer.capacity()) {
            replacement = create(old.buffer.capacity());
        } else {
            try {
                replacement =
                        create(payloadSize + payloadSize * publisher.options().reservePercent() / 100);
            } catch (EcalException _) {
                replacement = create(payloadSize);
            }
        }
        // Before it is announced: a native subscriber takes the lock to open a file, and could stop while it has it.
        boolean _ = locked && replacement.file.lock().acquire(0);
        install(index, replacement);
        retire(old);
        return replacement;
    }

    /** Has the files replaced whose names somebody has removed. */
    void renewIfRemoved() {
        publisher.betweenSends(() -> {
            for (int index = 0; index < files.length; index++) {
                if (hasLostNames(files[index])) {
                    replace(index, 0, false);
                }
            }
        });
    }

    /** Whether files of this process were removed since the last call, and a reader may not have opened them yet. */
    boolean isRemovalUrgent() {
        int before = removalsSeen;
        removalsSeen = owner.removals();
        return before != removalsSeen
                && Arrays.stream(files)
                        .flatMap(file -> Arrays.stream(file.present()))
                        .anyMatch(bell -> bell.fresh);
    }

    private synchronized boolean hasLostNames(PublishedFile file) {
        return !withdrawn && file.hasLostNames();
    }

    synchronized Recipient add(Peer subscriber) {
        String name = EventNames.readerName(
                subscriber.isJava(),
                subscriber.id().processId(),
                subscriber.offer().token());
        ReaderProcess reader = readers.computeIfAbsent(
                name,
                _ -> new ReaderProcess(
                        name, subscriber.isJava(), subscriber.offer().token()));
        reader.departure = System.nanoTime();
        for (PublishedFile file : files) {
            Doorbell bell = file.doorbellOf(reader);
            if (reader.subscribers == 0) {
                bell.reset();
            }
        }
        reader.subscribers++;
        List.of(files).forEach(PublishedFile::refreshPresent);
        return new Subscriber(reader, subscriber.id());
    }

    synchronized void withdraw() {
        withdrawn = true;
        List.of(files).forEach(PublishedFile::unlink);
    }

    synchronized void close() {
        withdraw();
        List.of(files).forEach(PublishedFile::close);
        files = new PublishedFile[0];
    }

    private PublishedFile create(long payloadCapacity) {
        return new PublishedFile(owner.newFileName(), payloadCapacity, node.configuration());
    }

    private synchronized void install(int index, PublishedFile file) {
        try {
            readers.values().stream().filter(reader -> reader.subscribers > 0).forEach(file::doorbellOf);
        } catch (EcalException e) {
            file.unlink();
            file.close();
            throw e;
        }
        file.refreshPresent();
        PublishedFile[] changed = Arrays.copyOf(files, Math.max(files.length, index + 1));
        changed[index] = file;
        files = changed;
        if (withdrawn) {
            file.unlink();
        }
        publisher.offerChanged();
    }

    private void retire(PublishedFile file) {
        List.of(file.present()).forEach(Doorbell::takeLateAcknowledgement);
        file.unlink();
        file.close();
    }

    synchronized void forgetLongDeparted() {
        for (ReaderProcess reader : List.copyOf(readers.values())) {
            long keep = reader.isJava ? KEEP_DEPARTED_JAVA_NANOS : KEEP_DEPARTED_NANOS;
            if (reader.subscribers == 0 && System.nanoTime() - reader.departure > keep) {
                readers.remove(reader.name);
                List.of(files).forEach(file -> file.remove(reader));
            }
        }
    }

    private final class Subscriber implements Recipient {
        private final ReaderProcess reader;
        private final EntityId id;
        private final long arrival = System.nanoTime();
        private boolean connected;
        private volatile boolean closed;
        private boolean warned;

        Subscriber(ReaderProcess reader, EntityId id) {
            this.reader = reader;
            this.id = id;
        }

        @Override
        public boolean isAttached() {
            String reason =
                    "if the two do not share /dev/shm, give them different values of registration.shm_transport_domain";
            synchronized (PublishedFiles.this) {
                try {
                    if (!withdrawn
                            && Arrays.stream(files)
                                    .allMatch(file -> file.doorbellOf(reader).isAttached())) {
                        return true;
                    }
                } catch (EcalException e) {
                    reason = String.valueOf(e.getMessage());
                }
            }
            if (!warned && System.nanoTime() - arrival > ATTACH_WARNING_NANOS) {
                warned = true;
                node.report(new EcalException("Subscriber " + id + " does not open the memory file of '"
                        + publisher.topic() + "': " + reason));
            }
            return false;
        }

        @Override
        public boolean isUnfit() {
            synchronized (PublishedFiles.this) {
                boolean foreign = Arrays.stream(files)
                        .anyMatch(file -> file.doorbellOf(reader).isForeign());
                if (foreign && !reader.foreignReported) {
                    reader.foreignReported = true;
                    node.report(MemoryFileLayer.otherGlibc(id, "Its subscribers are served over UDP or TCP instead"));
                }
                return foreign;
            }
        }

        @Override
        public void activate() {
            synchronized (PublishedFiles.this) {
                connected = true;
                reader.hasSeveral = ++reader.connectedSubscribers > 1;
                reader.silent = false;
                reader.slowToStart = false;
                for (PublishedFile file : files) {
                    for (Doorbell bell : file.present()) {
                        bell.fresh |= bell.reader.equals(reader);
                    }
                }
                reader.connected = true;
            }
        }

        @Override
        public boolean isGone() {
            return reader.dead || closed;
        }

        @Override
        public @Nullable String whyUnconfirmable(MessageHeader header) {
            return reader.ambiguous
                    ? "several native processes have its process id, so each gets a part of the messages, or one was killed and has yet to expire; give containers that share /dev/shm one PID namespace"
                    : null;
        }

        @Override
        public boolean confirm(MessageHeader header) {
            for (Doorbell bell : lastRung) {
                if (bell.reader.equals(reader)) {
                    boolean settled = bell.isSettled()
                            || (!closed
                                    && !(reader.silent && header.acknowledgeNanos > 0)
                                    && bell.awaitSettled(publisher.patience()));
                    reader.silent = !settled;
                    reader.slowToStart = !settled;
                    return settled;
                }
            }
            return false;
        }

        @Override
        public void close() {
            synchronized (PublishedFiles.this) {
                if (closed) {
                    return;
                }
                closed = true;
                reader.subscribers--;
                reader.connectedSubscribers -= connected ? 1 : 0;
                reader.hasSeveral = reader.connectedSubscribers > 1;
                reader.ambiguous = false;
                reader.connected = reader.connectedSubscribers > 0;
                reader.departure = System.nanoTime();
                List.of(files).forEach(PublishedFile::refreshPresent);
            }
        }
    }
}
