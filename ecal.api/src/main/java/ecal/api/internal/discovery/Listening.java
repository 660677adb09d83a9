package ecal.api.internal.discovery;

import ecal.api.core.EcalException;
import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.Headline;
import ecal.api.internal.registration.RollCall;
import ecal.api.internal.registration.SampleFormat;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.MalformedException;
import ecal.api.spi.RegistrationCarrier;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Reads what other nodes send, outside the registry lock and no further than is needed, and answers their roll calls. */
public final class Listening implements RegistrationCarrier.Receiver {
    private final NodeRuntime runtime;
    private final Registry registry;
    private final LongPredicate ignored;
    private final boolean overLinks;

    /** For the carrier that reaches everyone. It leaves the {@code linked} nodes to their links. */
    public Listening(NodeRuntime runtime, Registry registry, LongPredicate linked) {
        this(runtime, registry, linked, false);
    }

    private Listening(NodeRuntime runtime, Registry registry, LongPredicate ignored, boolean overLinks) {
        this.runtime = runtime;
        this.registry = registry;
        this.ignored = ignored;
        this.overLinks = overLinks;
    }

    /** For links, which reach other hosts in any mode. */
    public static Listening overLinks(NodeRuntime runtime, Registry registry) {
        return new Listening(runtime, registry, _ -> false, true);
    }

    @Override
    public void receive(ByteBuffer sample, @Nullable InetAddress source) {
        receive(sample, source, false);
    }

    private void receive(ByteBuffer sample, @Nullable InetAddress source, boolean bundled) {
        try {
            RollCall call = bundled ? null : RollCall.decode(sample);
            if (call == null) {
                read(sample, source);
            } else if (call.node() != runtime.nodeNumber() && !ignored.test(call.node())) {
                call.samples().forEach(part -> receive(part, source, true));
                answer(call);
            }
        } catch (MalformedException e) {
            String from = source == null ? "" : " from " + source.getHostAddress();
            runtime.report(new EcalException("Ignored a registration" + from + ": " + e.getMessage()));
        } catch (RuntimeException | InternalError e) {
            runtime.report(new EcalException("Cannot handle a registration: " + e, e));
        }
    }

    private void read(ByteBuffer sample, @Nullable InetAddress source) throws MalformedException {
        Headline headline = Headline.of(sample);
        if (headline != null && registry.passesOver(headline)) {
            return;
        }
        long fingerprint = RollCall.fingerprint(sample);
        if (!registry.isRepetition(fingerprint, source)) {
            Announcement announcement =
                    SampleFormat.decode(sample, runtime.configuration().limits());
            if (announcement != null
                    && !ignored.test(announcement.registration().origin().node())) {
                registry.take(announcement, source, sample, fingerprint, overLinks);
            }
        }
    }

    private void answer(RollCall call) {
        synchronized (registry) {
            if (!registry.knowsJavaNode(call.node())) {
                return;
            }
            while (call.wanted().hasRemaining()) {
                LocalEntity entity = registry.sent.entity(call.wanted().get());
                if (entity != null) {
                    registry.announce(entity);
                }
            }
            long now = registry.awakeNow();
            while (call.present().remaining() >= 3) {
                registry.notePresent(
                        now,
                        call.present().get(),
                        call.present().get(),
                        call.present().get());
            }
            if (registry.gaps.hasWanted()) {
                registry.outbox.wake();
            }
        }
    }
}
