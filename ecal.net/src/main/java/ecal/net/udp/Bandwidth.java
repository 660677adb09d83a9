package ecal.net.udp;

import ecal.api.core.EcalException;
import ecal.api.spi.OutletContext;
import ecal.net.datagram.MessageSender;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Spaces one publisher's datagrams so that they keep to its bandwidth limit. For the sender's thread only. */
final class Bandwidth implements MessageSender.Pace {
    /** How far a sender that overslept may catch up. More would be the burst that the limit is there to prevent. */
    private static final long CREDIT_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private static final long CLOSE_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private final OutletContext publisher;
    /** When the last datagram was due, and its size, which at the present limit says when the next one is. */
    private long lastDue;

    private int lastBytes;

    Bandwidth(OutletContext publisher) {
        this.publisher = publisher;
    }

    /** Waits until a datagram may leave; false after the timeout, an interrupt, or when the publisher closes. */
    boolean awaitTurn(long timeoutNanos) {
        long pause = pause();
        if (pause == 0) {
            return true;
        }
        long start = System.nanoTime();
        for (long now = start; now - lastDue < pause; now = System.nanoTime(), pause = pause()) {
            long patience = timeoutNanos - (now - start);
            if (patience <= 0 || !publisher.isOpen() || Thread.currentThread().isInterrupted()) {
                return false;
            }
            LockSupport.parkNanos(Math.min(Math.min(pause - (now - lastDue), patience), CLOSE_CHECK_NANOS));
        }
        return true;
    }

    @Override
    public boolean admit(int bytes) {
        if (publisher.options().udpBandwidth() == 0) {
            lastBytes = 0;
            return true;
        }
        if (!awaitTurn(Long.MAX_VALUE)) {
            if (publisher.isOpen()) {
                throw new EcalException("A UDP message on topic '" + publisher.topic()
                        + "' is lost: its sender was interrupted while it waited for the bandwidth limit");
            }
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
