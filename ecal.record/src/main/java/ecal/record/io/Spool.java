package ecal.record.io;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Collects bytes for the end of a file. All but the last lie in a nameless file beside it, so that memory stays bounded. */
public final class Spool implements AutoCloseable {
    private static final int BUFFER_BYTES = 256 << 10;

    private final Path beside;
    private final Packet buffer = new Packet();
    private @Nullable RandomAccessFile file;
    private long spilled;

    public Spool(Path beside) {
        this.beside = beside;
    }

    public long size() {
        return spilled + buffer.size();
    }

    public void add(Packet bytes) {
        if (buffer.bytes(bytes).size() >= BUFFER_BYTES) {
            try {
                spill();
            } catch (IOException _) {
                // They stay in memory. A full disk ends the recording by itself.
            }
        }
    }

    public void copyTo(Writer out) {
        try {
            if (file != null) {
                byte[] piece = new byte[BUFFER_BYTES];
                file.seek(0);
                for (long left = spilled; left > 0; left -= piece.length) {
                    int length = (int) Math.min(piece.length, left);
                    file.readFully(piece, 0, length);
                    out.write(piece, 0, length);
                }
            }
        } catch (IOException e) {
            throw Failures.writing(beside, e);
        }
        out.write(buffer.array(), 0, buffer.size());
    }

    @Override
    public void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException _) {
            // Nobody needs its content any more.
        }
    }

    private void spill() throws IOException {
        if (file == null) {
            Path path = Files.createTempFile(beside.toAbsolutePath().getParent(), Names.UNFINISHED, "");
            try {
                file = new RandomAccessFile(path.toFile(), "rw");
            } finally {
                Files.delete(path);
            }
        }
        file.seek(spilled);
        file.write(buffer.array(), 0, buffer.size());
        spilled += buffer.size();
        buffer.clear();
    }
}
