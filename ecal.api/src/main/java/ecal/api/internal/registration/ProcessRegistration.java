package ecal.api.internal.registration;

import ecal.api.core.EntityId;
import ecal.api.core.ProcessState;
import org.jspecify.annotations.Nullable;

/**
 * A process, which is announced for monitoring only. Its number is that of its node, or else its process id.
 *
 * @param configurationFile null if the field is absent, as it is in eCAL 5
 */
public record ProcessRegistration(
        EntityId id,
        Origin origin,
        String commandLine,
        ProcessState state,
        String version,
        @Nullable String configurationFile)
        implements Registration {
    @Override
    public Role role() {
        return Role.PROCESS;
    }

    @Override
    public String name() {
        return "";
    }

    /** Process ids repeat across hosts. */
    @Override
    public Object key() {
        return id;
    }

    /** The text of its version depends on how it was built, and so cannot tell. */
    public boolean mayBeEcal5() {
        return configurationFile == null;
    }
}
