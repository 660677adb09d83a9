package ecal.bench.worker;

import io.aeron.driver.MediaDriver;
import io.aeron.driver.ThreadingMode;
import java.io.IOException;
import java.io.OutputStream;
import org.agrona.concurrent.SleepingIdleStrategy;

/**
 * Aeron's media driver, which runs until its input ends. IPC messages do not pass through it, so it is one thread that
 * sleeps when idle and takes no core from the workers. It must still move the publisher's limit on, by half a term at
 * most each time, so it sleeps too briefly for that to cap a stream.
 */
public final class AeronDriver {

    /** More than twice what a core can write. */
    private static final int BYTES_PER_NANO = 24;

    private AeronDriver() {}

    public static void main(String[] args) throws IOException {
        Arguments arguments = new Arguments(args);
        int termBytes = arguments.number("term_mib") << 20;
        MediaDriver.Context context = new MediaDriver.Context()
                .aeronDirectoryName(AeronLink.directory(arguments))
                .threadingMode(ThreadingMode.SHARED)
                .sharedIdleStrategy(new SleepingIdleStrategy(termBytes / 2 / BYTES_PER_NANO))
                .ipcTermBufferLength(termBytes)
                .termBufferSparseFile(false)
                .dirDeleteOnShutdown(true);
        try (MediaDriver _ = MediaDriver.launch(context)) {
            System.in.transferTo(OutputStream.nullOutputStream());
        }
    }
}
