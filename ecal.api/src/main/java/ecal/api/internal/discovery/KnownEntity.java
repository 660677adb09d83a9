package ecal.api.internal.discovery;

import ecal.api.internal.registration.Registration;
import org.jspecify.annotations.Nullable;

/**
 * An entity in the table of peers, as monitoring gets it.
 *
 * @param sample its last registration as it arrived, if that was kept; nobody changes it
 * @param own whether it belongs to this node
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and copied before it leaves the library.
public record KnownEntity(Registration registration, byte @Nullable [] sample, boolean own) {
    /** Hears of entities that come and go, under the registry lock. */
    @FunctionalInterface
    public interface Watcher {
        void changed(KnownEntity entity, boolean present);
    }
}
