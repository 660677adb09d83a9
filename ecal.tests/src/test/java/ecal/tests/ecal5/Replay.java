package ecal.tests.ecal5;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.tests.harness.Datagrams;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Repeats a recorded registration, as its process would. A node must be in the recording's host group to heed it. */
final class Replay implements AutoCloseable {
    static final UnaryOperator<Configuration> IN_HOST_GROUP =
            settings -> settings.set("registration.shm_transport_domain", "host-a");
    static final String BROADCAST = "127.255.255.255";

    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

    Replay(int port, Supplier<byte[]> datagrams) {
        timer.scheduleWithFixedDelay(
                () -> {
                    try {
                        Datagrams.send(datagrams.get(), BROADCAST, port);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                0,
                30,
                TimeUnit.MILLISECONDS);
    }

    Replay(int port, String recording) {
        this(port, () -> recorded(recording));
    }

    static byte[] recorded(String name) {
        return Datagrams.load("ecal5-" + name).getFirst();
    }

    /** Where some bytes first occur. */
    static int indexOf(byte[] datagram, byte[] part) {
        int index = new String(datagram, StandardCharsets.ISO_8859_1)
                .indexOf(new String(part, StandardCharsets.ISO_8859_1));
        assertThat(index).isNotNegative();
        return index;
    }

    @Override
    public void close() {
        timer.close();
    }
}
