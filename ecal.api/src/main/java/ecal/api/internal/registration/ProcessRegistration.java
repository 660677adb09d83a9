package ecal.api.internal.registration;

import ecal.api.core.EntityId;
import ecal.api.core.ProcessState;

/** A process, which is announced for monitoring only. Its number is that of its node, or else its process id. */
public record ProcessRegistration(
        EntityId id, Origin origin, String commandLine, ProcessState state, String version, String configurationFile)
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
}
