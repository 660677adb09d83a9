package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Gives a history to late subscribers on layers that all share, by sending it again. For whoever has the publisher's turn. */
final class Repeater {
    private static final long SHORTEST_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Sender<?> sender;
    private final MessageHeader header;
    private final Deque<Debt> debts = new ArrayDeque<>();

    /** The messages stay valid until the next send, which is why that pays first. */
    private record Debt(Leg leg, List<Cursor> messages) {}

    Repeater(Sender<?> sender) {
        this.sender = sender;
        header = new MessageHeader(sender.id().number(), () -> true);
    }

    void owe(Leg leg, List<Cursor> messages) {
        debts.add(new Debt(leg, messages));
        sender.runtime.workers().execute(this::payUnlessASendHas);
    }

    /** What does not get through within the publisher's patience shows as the subscriber's drops. */
    void pay() {
        for (Debt debt = debts.poll(); debt != null; debt = debts.poll()) {
            Plan plan = sender.latest;
            try {
                if (List.of(plan.legs).contains(debt.leg())) {
                    repeat(debt, plan.options);
                }
            } catch (EcalException | InternalError e) {
                sender.reportLoss(e);
            }
        }
    }

    private void payUnlessASendHas() {
        sender.turn.take();
        try {
            sender.patience.allow(Math.max(sender.latest.sendTimeoutNanos, SHORTEST_PATIENCE_NANOS));
            pay();
        } finally {
            sender.chores.remind();
            sender.turn.release();
            sender.chores.runIfIdle();
        }
    }

    private void repeat(Debt debt, PublisherOptions options) {
        Leg leg = debt.leg();
        Outlet outlet = leg.port.outlet();

        // A memory file holds one message, so each has to be taken before the next.
        boolean paced = leg.layer == Layer.SHM && leg.isJava();
        for (Cursor message : debt.messages()) {
            header.setTerms(message.filterId, message.type | MessageHeader.REPEATED, paced ? 1 : 0, false);
            header.clock = message.clock;
            header.timeMicros = message.timeMicros;
            if (!outlet.awaitRoom(message.size, options)
                    || !outlet.commit(header, message.payload())
                    || !outlet.wake()
                    || (paced && !leg.recipient.confirm(header))) {
                return;
            }
        }
    }
}
