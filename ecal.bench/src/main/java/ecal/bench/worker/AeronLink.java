package ecal.bench.worker;

import io.aeron.Aeron;
import io.aeron.CommonContext;
import io.aeron.ExclusivePublication;
import io.aeron.Publication;
import io.aeron.Subscription;
import io.aeron.logbuffer.BufferClaim;
import io.aeron.logbuffer.FragmentHandler;
import org.agrona.concurrent.UnsafeBuffer;

/** Aeron IPC: an exclusive publication written through {@code tryClaim}, and a polled subscription. */
final class AeronLink implements Link {
    private static final int FRAGMENTS_PER_POLL = 256;
    private static final long DRIVER_TIMEOUT_MILLIS = 30_000;

    private final Message message;
    private final UnsafeBuffer source;
    private final BufferClaim claim = new BufferClaim();
    private final FragmentHandler handler;
    private final Aeron aeron;
    private final ExclusivePublication publication;
    private final Subscription subscription;

    AeronLink(Arguments arguments, Message message, Exchange exchange) {
        this.message = message;
        source = new UnsafeBuffer(message.bytes().address(), arguments.number("size"));
        handler = (buffer, offset, length, _) -> exchange.receive(buffer.addressOffset() + offset, length);
        aeron = Aeron.connect(new Aeron.Context()
                .aeronDirectoryName(directory(arguments))
                .driverTimeoutMs(DRIVER_TIMEOUT_MILLIS)
                .preTouchMappedMemory(true)
                .errorHandler(Worker::fail));
        publication = aeron.addExclusivePublication(CommonContext.IPC_CHANNEL, arguments.leads() ? 1 : 2);
        subscription = aeron.addSubscription(CommonContext.IPC_CHANNEL, arguments.leads() ? 2 : 1);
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
            if (result != Publication.BACK_PRESSURED && result != Publication.ADMIN_ACTION) {
                return false;
            }
            Thread.onSpinWait();
        }
        claim.putBytes(source, 0, source.capacity()).commit();
        return true;
    }

    @Override
    public boolean isPolled() {
        return true;
    }

    @Override
    public boolean poll() {
        return subscription.poll(handler, FRAGMENTS_PER_POLL) > 0;
    }

    @Override
    public void close() {
        aeron.close();
    }
}
