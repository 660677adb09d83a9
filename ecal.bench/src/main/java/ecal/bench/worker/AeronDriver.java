package ecal.bench.worker;

import io.aeron.driver.MediaDriver;
import io.aeron.driver.ThreadingMode;
import java.io.IOException;
import java.io.OutputStream;
import org.agrona.concurrent.SleepingMillisIdleStrategy;

/**
 * Aeron's media driver, which runs until its input ends. IPC messages do not pass through it, so it is one thread that
 * sleeps when idle and takes no core from the workers.
 */
public final class AeronDriver {
    private static final int TERM_BYTES = 16 << 20;

    private AeronDriver() {}

    public static void main(String[] args) throws IOException {
        MediaDriver.Context context = new MediaDriver.Context()
                .aeronDirectoryName(AeronLink.directory(new Arguments(args)))
                .threadingMode(ThreadingMode.SHARED)
                .sharedIdleStrategy(new SleepingMillisIdleStrategy(1))
                .ipcTermBufferLength(TERM_BYTES)
                .termBufferSparseFile(false)
                .dirDeleteOnShutdown(true);
        try (MediaDriver _ = MediaDriver.launch(context)) {
            System.in.transferTo(OutputStream.nullOutputStream());
        }
    }
}
