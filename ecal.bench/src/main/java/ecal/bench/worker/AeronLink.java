package ecal.bench.worker;

import io.aeron.Aeron;
import io.aeron.CommonContext;
import io.aeron.ExclusivePublication;
import io.aeron.Publication;
import io.aeron.Subscription;
import io.aeron.driver.MediaDriver;
import io.aeron.driver.ThreadingMode;
import io.aeron.logbuffer.BufferClaim;
import io.aeron.logbuffer.FragmentHandler;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Aeron: an exclusive publication written through {@code tryClaim}, and a polled subscription. With {@code link=udp}, each end
 * runs a driver on its own thread, since two cores leave none for one that spins. */
final class AeronLink implements Link {
    private static final int FRAGMENTS_PER_POLL = 256;
    private static final long DRIVER_TIMEOUT_MILLIS = 30_000;

    /** A driver on the worker's thread stands still while another system has its turn. */
    private static final long PAUSE_NANOS = TimeUnit.MINUTES.toNanos(5);

    private final Message message;
    private final UnsafeBuffer source;
    private final BufferClaim claim = new BufferClaim();
    private final FragmentHandler handler;
    private final @Nullable MediaDriver driver;
    private final Aeron aeron;
    private final ExclusivePublication publication;
    private final Subscription subscription;

    AeronLink(Arguments arguments, Message message, Exchange exchange) {
        this.message = message;
        source = new UnsafeBuffer(message.bytes().address(), arguments.number("size"));
        handler = (buffer, offset, length, _) -> exchange.receive(buffer.addressOffset() + offset, length);
        boolean udp = arguments.is("link", "udp");
        String directory = directory(arguments) + (udp ? arguments.text("role") : "");
        driver = udp
                ? MediaDriver.launch(new MediaDriver.Context()
                        .aeronDirectoryName(directory)
                        .threadingMode(ThreadingMode.INVOKER)
                        .termBufferSparseFile(false)
                        .dirDeleteOnShutdown(true)
                        .clientLivenessTimeoutNs(PAUSE_NANOS)
                        .publicationUnblockTimeoutNs(2 * PAUSE_NANOS)
                        .imageLivenessTimeoutNs(PAUSE_NANOS)
                        .publicationConnectionTimeoutNs(PAUSE_NANOS))
                : null;
        aeron = Aeron.connect(new Aeron.Context()
                .aeronDirectoryName(directory)
                .useConductorAgentInvoker(udp)
                .driverAgentInvoker(driver == null ? null : driver.sharedAgentInvoker())
                .driverTimeoutMs(DRIVER_TIMEOUT_MILLIS)
                .preTouchMappedMemory(true)
                .errorHandler(Worker::fail));
        publication = aeron.addExclusivePublication(channel(arguments, arguments.leads()), arguments.leads() ? 1 : 2);
        subscription = aeron.addSubscription(channel(arguments, !arguments.leads()), arguments.leads() ? 2 : 1);
    }

    private static String channel(Arguments arguments, boolean outward) {
        return arguments.is("link", "udp")
                ? "aeron:udp?endpoint=127.0.0.1:" + arguments.text(outward ? "port" : "return_port")
                : CommonContext.IPC_CHANNEL;
    }

    private void drive() {
        if (driver != null) {
            driver.sharedAgentInvoker().invoke();
            if (!subscription.isConnected()) {
                aeron.conductorAgentInvoker().invoke();
            }
        }
    }

    static String directory(Arguments arguments) {
        return arguments.directory().resolve("aeron").toString();
    }

    /** The driver is private, so two fixed streams serve. */
    @Override
    public void open(String topic) {}

    @Override
    public boolean send(long sequence, long time, long last) {
        message.stamp(sequence, time, last);
        long result;
        while ((result = publication.tryClaim(source.capacity(), claim)) < 0) {
            drive();
            if (result != Publication.BACK_PRESSURED && result != Publication.ADMIN_ACTION) {
                return false;
            }
            Thread.onSpinWait();
        }
        claim.putBytes(source, 0, source.capacity()).commit();
        drive();
        return true;
    }

    @Override
    public boolean isPolled() {
        return true;
    }

    @Override
    public boolean poll() {
        drive();
        return subscription.poll(handler, FRAGMENTS_PER_POLL) > 0;
    }

    @Override
    public void close() {
        aeron.close();
        if (driver != null) {
            driver.close();
        }
    }
}
