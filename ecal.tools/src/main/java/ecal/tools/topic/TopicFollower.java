package ecal.tools.topic;

import ecal.api.codec.Codec;
import ecal.api.monitoring.Snapshot;
import ecal.api.pubsub.Subscriber;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Ending;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import java.lang.foreign.MemorySegment;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command that subscribes to a topic, and says why if nothing comes. */
abstract class TopicFollower extends DataCommand {
    @Parameters(paramLabel = "TOPIC", description = "The topic's name.")
    String topic = "";

    @Mixin
    Ending ending = new Ending();

    private boolean checked;

    /** Waits briefly, and returns whether it printed a line. */
    abstract boolean step(Session session, Subscriber<MemorySegment> subscriber);

    void prepare(Session session, Subscriber<MemorySegment> subscriber) {}

    @Override
    public final void run() {
        try (Session session = join()) {
            Subscriber<MemorySegment> subscriber = session.ecal().subscriber(topic, Codec.segment());
            prepare(session, subscriber);
            boolean enough = ending.follow(session, () -> {
                noteAbsence(session);
                return step(session, subscriber);
            });
            if (subscriber.dropCount() > 0) {
                Terminal.note(subscriber.dropCount() + " messages were lost");
            }
            if (!enough) {
                session.require("publisher of", topic, Snapshot::publishers);
                throw new Failure(
                        Failure.TIMED_OUT, "too few messages came in time; see 'ecal topic info' and 'ecal doctor'");
            }
        }
    }

    private void noteAbsence(Session session) {
        if (!checked && session.hasHeardEveryone()) {
            checked = true;
            session.absence("publisher of", topic, Snapshot::publishers)
                    .ifPresent(sentence -> Terminal.note(sentence + " (waiting)"));
        }
    }
}
