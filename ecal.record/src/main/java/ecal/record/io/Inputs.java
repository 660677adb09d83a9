package ecal.record.io;

import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.LinkedHashMap;
import java.util.Objects;
import java.util.SequencedMap;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The files of one recording, which share a few descriptors and a cache of pages. Thread-safe. They are neither mapped,
 * which would make a file that shrinks a crash, nor read through a channel, which one interrupt would close for all.
 */
public final class Inputs implements AutoCloseable {
    private static final int MAX_OPEN = 16;
    private static final int PAGE = 4096;
    private static final int MAX_PAGES = 1024;

    private record PageId(Input file, long number) {}

    private final SequencedMap<Input, RandomAccessFile> open = new LinkedHashMap<>(MAX_OPEN, 0.75f, true);
    private final SequencedMap<PageId, byte[]> pages = new LinkedHashMap<>(MAX_PAGES, 0.75f, true);
    private volatile boolean closed;

    public Input add(Path path) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
            Unreadable.require(attributes.isRegularFile(), "it is not a regular file");
            return new Input(path, attributes.size(), attributes.fileKey());
        } catch (IOException e) {
            throw new Unreadable(Failures.reason(e));
        }
    }

    public void checkOpen() {
        if (closed) {
            throw new IllegalStateException("The recording is closed");
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        pages.clear();
        while (!open.isEmpty()) {
            closeOldest();
        }
    }

    private void closeOldest() {
        try {
            open.pollFirstEntry().getValue().close();
        } catch (IOException _) {
            // Nothing was written, so nothing is lost.
        }
    }

    private synchronized void copy(Input file, long position, byte[] target) throws IOException {
        checkOpen();
        if (target.length > PAGE) {
            load(file, position, target);
            return;
        }
        for (int done = 0; done < target.length; ) {
            byte[] page = page(file, (position + done) / PAGE);
            int from = (int) ((position + done) % PAGE);
            int count = Math.min(target.length - done, page.length - from);
            System.arraycopy(page, from, target, done, count);
            done += count;
        }
    }

    private byte[] page(Input file, long number) throws IOException {
        PageId id = new PageId(file, number);
        byte[] page = pages.get(id);
        if (page == null) {
            page = new byte[(int) Math.min(PAGE, file.size - number * PAGE)];
            load(file, number * PAGE, page);
            pages.put(id, page);
            if (pages.size() > MAX_PAGES) {
                pages.pollFirstEntry();
            }
        }
        return page;
    }

    private void load(Input file, long position, byte[] target) throws IOException {
        RandomAccessFile descriptor = open.get(file);
        if (descriptor == null) {
            Object key =
                    Files.readAttributes(file.path, BasicFileAttributes.class).fileKey();
            Unreadable.require(Objects.equals(key, file.key), "it was replaced while it was being read");
            if (open.size() == MAX_OPEN) {
                closeOldest();
            }
            descriptor = new RandomAccessFile(file.path.toFile(), "r");
            open.put(file, descriptor);
        }
        descriptor.seek(position);
        descriptor.readFully(target);
    }

    /** One file, as long as it was when it was added. */
    public final class Input {
        private final Path path;
        private final long size;
        private final @Nullable Object key;

        private Input(Path path, long size, @Nullable Object key) {
            this.path = path;
            this.size = size;
            this.key = key;
        }

        public Path path() {
            return path;
        }

        public long size() {
            return size;
        }

        /** Whether a range of unsigned numbers lies inside the file. */
        public boolean holds(long position, long length) {
            return position >= 0 && length >= 0 && length <= size - position;
        }

        public boolean startsWith(byte[] signature) {
            return holds(0, signature.length)
                    && fields("the signature", 0, signature.length).matches(signature);
        }

        /** {@code what} names the range in an error. */
        public byte[] bytes(String what, long position, long length) {
            if (!holds(position, length)) {
                throw new Unreadable(what + " lies outside the file");
            }
            byte[] bytes = new byte[Budget.check(what, length)];
            try {
                copy(this, position, bytes);
            } catch (EOFException _) {
                throw new Unreadable("it was cut short while it was being read");
            } catch (IOException e) {
                throw new Unreadable(Failures.reason(e));
            }
            return bytes;
        }

        public Fields fields(String what, long position, long length) {
            return new Fields(bytes(what, position, length));
        }

        public long crc(long from, long to) {
            CRC32 crc = new CRC32();
            int step = 64 * PAGE;
            for (long position = from; position < to; position += step) {
                crc.update(bytes("a section", position, Math.min(step, to - position)));
            }
            return crc.getValue();
        }
    }
}
