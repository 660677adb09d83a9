package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.Waiting;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** All that was decided for a publisher's sends when its subscribers or options last changed. Immutable. */
final class Plan {
    final PublisherOptions options;
    final boolean zeroCopy;
    final boolean reliable;
    final boolean usesUdp;
    final long acknowledgeNanos;
    final long sendTimeoutNanos;
    final long filterId;

    /** The number of the announced type. */
    final int type;

    final Outlet outlet;

    /** The subscribers that count as connected. */
    final Leg[] legs;

    private final List<Outlet> outlets;

    /** The outlets that never have room. */
    enum Refusal implements Outlet {
        NOBODY,
        CLOSED;

        @Override
        public boolean awaitRoom(long size, PublisherOptions options) {
            return false;
        }

        @Override
        public boolean commit(MessageHeader header, MemorySegment payload) {
            return false;
        }
    }

    /** A message is produced in the first of the outlets, and {@code onFailure} hears what one of several throws. */
    Plan(PublisherOptions options, int type, List<Outlet> outlets, List<Leg> legs, Consumer<Throwable> onFailure) {
        this.options = options;
        zeroCopy = options.zeroCopy();
        reliable = options.reliability() == Reliability.RELIABLE;
        acknowledgeNanos = Waiting.nanos(options.acknowledgeTimeout());
        sendTimeoutNanos = Waiting.nanos(options.sendTimeout());
        filterId = options.filterId();
        this.type = type;
        usesUdp = legs.stream().anyMatch(leg -> leg.layer == Layer.UDP);
        this.outlets = outlets;
        outlet = switch (outlets.size()) {
            case 0 -> Refusal.NOBODY;
            case 1 -> outlets.getFirst();
            default -> new FanOut(outlets, onFailure);
        };
        this.legs = legs.toArray(Leg[]::new);
    }

    @SuppressWarnings("ReferenceEquality") // Options have no equality of their own.
    boolean isSameAs(Plan other) {
        return options == other.options
                && type == other.type
                && outlets.equals(other.outlets)
                && Arrays.equals(legs, other.legs);
    }
}
