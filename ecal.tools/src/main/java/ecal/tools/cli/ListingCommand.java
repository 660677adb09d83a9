package ecal.tools.cli;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that listens to discovery for a while, and then shows what it has learnt. */
public abstract class ListingCommand extends DataCommand {
    protected static final String NOTHING = "; 'ecal doctor' may say why";

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "How long to listen. The default, one registration period, finds native nodes too.")
    @Nullable
    Duration timeout;

    protected ListingCommand() {}

    @Override
    public final void run() {
        try (Session session = join()) {
            session.pause(timeout == null ? session.discoveryTime() : timeout);
            // A busy machine may need longer for the registrations that it knows to be missing.
            boolean complete = session.await(
                    session.discoveryTime(),
                    () -> session.ecal().monitoring().snapshot().isComplete());
            show(session);
            if (!complete) {
                throw new Failure(
                        Failure.INCOMPLETE,
                        "this listing is incomplete; raise java.limits.entities or the heap, or listen longer");
            }
        }
    }

    protected abstract void show(Session session);
}
