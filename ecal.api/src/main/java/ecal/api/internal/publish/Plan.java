package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.internal.runtime.Waiting;
import ecal.api.spi.DirectOutlet;
import ecal.api.spi.InPlaceOutlet;
import ecal.api.spi.Outlet;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that a send needs to know, as of one moment: the options, the outlets and who counts as connected. Immutable. */
final class Plan {
    final PublisherOptions options;
    final boolean zeroCopy;
    final boolean reliable;
    final long acknowledgeNanos;
    final long sendTimeoutNanos;
    final long filterId;

    /** Those of shared memory come first. */
    final Outlet[] outlets;

    /** Where the message is produced; the other outlets copy from there. */
    final @Nullable InPlaceOutlet primary;

    /** The only outlet, if messages can go straight to it. */
    final @Nullable DirectOutlet direct;

    final Leg[] legs;

    Plan(PublisherOptions options, List<Outlet> outlets, List<Leg> legs) {
        this.options = options;
        zeroCopy = options.zeroCopy();
        reliable = options.reliability() == Reliability.RELIABLE;
        acknowledgeNanos = Waiting.nanos(options.acknowledgeTimeout());
        sendTimeoutNanos = Waiting.nanos(options.sendTimeout());
        filterId = options.filterId();
        this.outlets = outlets.stream()
                .sorted(Comparator.comparing(outlet -> !(outlet instanceof InPlaceOutlet)))
                .toArray(Outlet[]::new);
        primary = this.outlets.length > 0 && this.outlets[0] instanceof InPlaceOutlet first ? first : null;
        direct =
                this.outlets.length == 1 && acknowledgeNanos == 0 && primary instanceof DirectOutlet only ? only : null;
        this.legs = legs.toArray(Leg[]::new);
    }

    boolean hasOutlets() {
        return outlets.length > 0;
    }

    @SuppressWarnings("ReferenceEquality") // Options have no equality of their own.
    boolean isSameAs(Plan other) {
        return options == other.options && Arrays.equals(outlets, other.outlets) && Arrays.equals(legs, other.legs);
    }
}
