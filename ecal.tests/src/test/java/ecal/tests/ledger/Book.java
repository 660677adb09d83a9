package ecal.tests.ledger;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;

/** Writes the {@link Entry entries} of one process. Each is in the file at once, and none takes memory. */
final class Book {
    private final FileOutputStream file;
    private final ByteBuffer line = ByteBuffer.allocate(Entry.SIZE);

    Book(String path) throws IOException {
        file = new FileOutputStream(path);
    }

    synchronized void write(
            long kind,
            Lane lane,
            long stream,
            long sequence,
            long time,
            long peers,
            long first,
            long second,
            long third) {
        line.clear()
                .putLong(kind)
                .putLong(lane.number())
                .putLong(stream)
                .putLong(sequence)
                .putLong(time)
                .putLong(peers);
        try {
            file.write(line.putLong(first).putLong(second).putLong(third).array());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
