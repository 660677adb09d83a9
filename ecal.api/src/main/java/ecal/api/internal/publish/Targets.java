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

    Targets(List<Outlet> outlets) {
        all = outlets.toArray(Outlet[]::new);
        primary = outlets.stream()
                .filter(InPlaceOutlet.class::isInstance)
                .map(InPlaceOutlet.class::cast)
                .findFirst()
                .orElse(null);
    }

    boolean isEmpty() {
        return all.length == 0;
    }
}
