package ecal.api.internal.publish;

import ecal.api.spi.InPlaceOutlet;
import ecal.api.spi.Outlet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The outlets that get the next message. Immutable. */
final class Targets {
    static final Targets NONE = new Targets(List.of());

    final Outlet[] all;
    /** Where the message is produced; the other outlets copy from there. */
    final @Nullable InPlaceOutlet primary;

    /** The only one, in the usual case, which is worth sparing a loop. */
    final @Nullable Outlet sole;

    private Targets(List<Outlet> outlets) {
        all = outlets.toArray(Outlet[]::new);
        sole = all.length == 1 ? all[0] : null;
        primary = outlets.stream()
                .filter(InPlaceOutlet.class::isInstance)
                .map(InPlaceOutlet.class::cast)
                .findFirst()
                .orElse(null);
    }

    static Targets of(List<Outlet> outlets) {
        return outlets.isEmpty() ? NONE : new Targets(outlets);
    }
}
