package ecal.net.udp;

import ecal.api.spi.OutletContext;
import ecal.net.datagram.MessageSender;
import java.util.concurrent.TimeUnit;

/** Spaces one publisher's datagrams so that they keep to its bandwidth limit. For one thread at a time. */
final class Bandwidth implements MessageSender.Pace {
    /** How far a sender that overslept may catch up. More would be the burst that the limit is there to prevent. */
    private static final long CREDIT_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final OutletContext publisher;

    /** When the last datagram was due, and its size, which at the present limit says when the next one is. */
    private long lastDue;

    private int lastBytes;

    Bandwidth(OutletContext publisher) {
        this.publisher = publisher;
    }

    /** How long the next datagram has to wait. */
    long delay() {
        long pause = pause();
        return pause == 0 ? 0 : Math.max(0, pause - (System.nanoTime() - lastDue));
    }

    @Override
    public boolean admit(int bytes) {
        if (publisher.options().udpBandwidth() == 0) {
            lastBytes = 0;
            return true;
        }
        if (delay() > 0) {
            return false;
        }
        long now = System.nanoTime();
        lastDue = lastBytes == 0 ? now : now - Math.min(now - lastDue - pause(), CREDIT_NANOS);
        lastBytes = bytes;
        return true;
    }

    private long pause() {
        long limit = lastBytes == 0 ? 0 : publisher.options().udpBandwidth();
        return limit == 0 ? 0 : TimeUnit.SECONDS.toNanos(lastBytes) / limit;
    }
}
