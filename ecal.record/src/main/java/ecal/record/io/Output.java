package ecal.record.io;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import java.util.UUID;

/** A file that is written from its start. One thread writes; any may {@link #sync}. */
public final class Output implements AutoCloseable {
    /** The JDK copies what it writes, and a piece of this size stays in the processor's cache meanwhile. */
    private static final int PIECE = 256 << 10;

    private final Path path;
    private final FileOutputStream stream;
    private final boolean regular;
    private final Optional<Object> identity;
    /** Where it lies, which is beside a file that it replaces until it takes that one's name. */
    private Path place;

    private long position;
    private boolean closed;

    public Output(Path path, boolean overwrite) {
        this.path = path;
        // A new file, so that a recorder that still writes the old one notices.
        place = overwrite && Files.isRegularFile(path)
                ? path.resolveSibling(Names.UNFINISHED + UUID.randomUUID())
                : path;
        try {
            if (!overwrite || !Files.exists(place)) {
                Files.createFile(place);
            }
            identity = identity();
            stream = new FileOutputStream(place.toFile());
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
        regular = Files.isRegularFile(place);
    }

    /** Replaces the file that it is to overwrite, once the disk has its first bytes. */
    public synchronized void takeName() {
        if (!place.equals(path)) {
            sync();
            try {
                place = Files.move(place, path, StandardCopyOption.ATOMIC_MOVE);
            } catch (IOException e) {
                throw Failures.writing(path, e);
            }
        }
    }

    public Path path() {
        return path;
    }

    public long position() {
        return position;
    }

    public void write(Packet packet) {
        write(packet.array(), 0, packet.size());
    }

    public void write(byte[] bytes, int offset, int length) {
        try {
            for (int done = 0; done < length; done += Math.min(PIECE, length - done)) {
                stream.write(bytes, offset + done, Math.min(PIECE, length - done));
            }
            position += length;
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
    }

    /** Replaces the first bytes. */
    public void writeAtStart(Packet packet) {
        try {
            stream.getChannel().position(0);
            stream.write(packet.array(), 0, packet.size());
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
    }

    /** Takes back what was written after a position. */
    public void truncate(long size) {
        try {
            stream.getChannel().truncate(size);
            position = size;
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
    }

    /** Waits until the disk has what was written, under this path. */
    public synchronized void sync() {
        try {
            if (regular && !closed) {
                stream.getFD().sync();
                if (!Files.exists(place) || !identity().equals(identity)) {
                    throw new IOException("it was moved, deleted or replaced meanwhile");
                }
            }
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
    }

    @Override
    public synchronized void close() {
        try (stream) {
            sync();
        } catch (IOException e) {
            throw Failures.writing(path, e);
        } finally {
            closed = true;
        }
    }

    /** Closes and removes the file after a failure, which is the one to report. */
    public synchronized void discard() {
        closed = true;
        try (stream) {
            if (regular) {
                Files.delete(place);
            }
        } catch (IOException _) {
            // It stays, and is reported as unreadable.
        }
    }

    private Optional<Object> identity() throws IOException {
        return Optional.ofNullable(
                Files.readAttributes(place, BasicFileAttributes.class).fileKey());
    }
}
