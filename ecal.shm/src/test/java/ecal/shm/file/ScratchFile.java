package ecal.shm.file;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A file in shared memory with given content and a lock file, both removed on closing. */
public final class ScratchFile implements AutoCloseable {
    private final List<String> names = new ArrayList<>();
    private final String name = "scratch_" + ProcessHandle.current().pid();

    public ScratchFile(byte[] content, int length) throws IOException {
        Files.write(ShmFile.DIRECTORY.resolve(sibling("")), Arrays.copyOf(content, length));
        Files.write(ShmFile.DIRECTORY.resolve(sibling("_mtx")), new byte[0]);
    }

    public String name() {
        return name;
    }

    /** A further name that is removed with this file. */
    public String sibling(String suffix) {
        names.add(name + suffix);
        return name + suffix;
    }

    @Override
    public void close() {
        names.forEach(ShmFile::unlink);
    }
}
