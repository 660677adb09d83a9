package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.spi.Cursor;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Peer;
import ecal.api.spi.Port;
import ecal.api.spi.Recipient;
import ecal.shm.file.ShmFile;
import ecal.shm.posix.Words;
import java.util.List;

/** A publisher's ring as the node sees it: seats its subscribers, and keeps house around the {@link RingWriter}. */
final class RingPort implements Port {
    /** A subscriber can be behind by this many blocks. */
    private static final int SLOTS = 1024;

    private final OutletContext publisher;
    private final int mode;
    private final RingFile ring;
    private final Blocks blocks;
    private final CursorWait waiting;
    private final RingWriter writer;
    private final LayerOffer offer;

    RingPort(NodeContext node, OutletContext publisher, String name) {
        this.publisher = publisher;
        mode = node.configuration().shmFileMode();
        ring = RingFile.create(
                name,
                SLOTS,
                mode,
                () -> node.report(
                        new EcalException(
                                "The ring of topic '" + publisher.topic() + "', /dev/shm/" + name
                                        + ", was cut short while in use, and the messages in it are lost; its subscribers move to a new one")));
        try {
            blocks = new Blocks(ring, publisher.options());
        } catch (RuntimeException | Error e) {
            ring.close();
            throw e;
        }
        waiting = new CursorWait(ring, publisher.patience());
        writer = new RingWriter(ring, blocks, waiting);
        offer = new LayerOffer(Layer.RING, List.of(name), 0, 0);
    }

    @Override
    public Outlet outlet() {
        return writer;
    }

    @Override
    public LayerOffer offer() {
        return offer;
    }

    @Override
    public Recipient add(Peer subscriber) {
        if (ShmFile.haveTwoOwners(
                ring.file.name(), WakeFile.nameOf(subscriber.offer().token()))) {
            ring.file.share(mode);
        }
        WakeFile wakeFile = WakeFile.open(subscriber.offer().token())
                .orElseThrow(() -> new EcalException("the subscriber's wake file has gone"));
        try {
            return new Subscriber(blocks.seat(subscriber.pairing(), wakeFile));
        } catch (RuntimeException | Error e) {
            wakeFile.close();
            throw e;
        }
    }

    @Override
    public boolean isSuperseded() {
        return ring.isCut() || !ShmFile.exists(ring.file.name());
    }

    @Override
    public void tidy() {
        if (ring.isCut()) {
            return;
        }
        for (Seat seat : blocks.seats()) {
            seat.lookAtState();
            seat.checkLife();
        }
        blocks.tidy();
        if (blocks.hasVacated()) {
            publisher.betweenSends(blocks::closeVacated);
        }
        if (blocks.holdsLatestInVain()) {
            publisher.betweenSends(writer::rest);
        }
    }

    @Override
    public void withdraw() {
        ShmFile.unlink(ring.file.name());
        if (!ring.isCut()) {
            // A send that is still under way then asks whether its promise holds.
            Words.setVolatile(ring.control, Layout.ATTENTION, Layout.CALLED);
        }
    }

    /** Subscribers have the file open, and need nothing more from us to read on. */
    @Override
    public void close() {
        blocks.close();
        ring.close();
    }

    private final class Subscriber implements Recipient {
        private final Seat seat;

        Subscriber(Seat seat) {
            this.seat = seat;
        }

        @Override
        public boolean isAttached() {
            if (!seat.isGone() && !ring.isCut()) {
                seat.lookAtState();
            }
            return seat.served;
        }

        @Override
        public boolean start(List<Cursor> history) {
            writer.start(seat, history);
            return true;
        }

        @Override
        public long backlog() {
            return seat.served && seat.hasStarted() ? Math.max(0, writer.written - seat.cursor) : 0;
        }

        /** One that has not opened the file before its name was removed never will. */
        @Override
        public boolean isGone() {
            return seat.isGone() || ring.wasCut() || (!seat.isAttached() && isSuperseded() && !isAttached());
        }

        @Override
        public boolean isAlive() {
            seat.checkLife();
            return seat.served;
        }

        /** One that skips to the newest message has that as good as in its queue. */
        @Override
        public boolean confirm(MessageHeader header) {
            if (ring.wasCut()) {
                return false;
            }
            if (header.acknowledgeNanos > 0 && !seat.latestOnly) {
                return waiting.awaitHandled(seat, writer.written);
            }
            seat.checkLifeline();
            return seat.served;
        }

        @Override
        public void close() {
            blocks.unseat(seat);
            publisher.betweenSends(() -> writer.forget(seat));
        }
    }
}
