package ecal.api.internal.node;

import ecal.api.core.EntityId;
import ecal.api.core.ProcessState;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.discovery.Registry;
import ecal.api.internal.registration.Origin;
import ecal.api.internal.registration.ProcessRegistration;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.runtime.NodeRuntime;
import java.nio.file.Path;
import java.util.Objects;

/** The node itself, as monitoring sees it. */
public final class LocalProcess implements LocalEntity {

    private final NodeRuntime runtime;
    private final Registry registry;
    private final Runnable onTidy;
    private final String commandLine;
    private volatile ProcessState state = ProcessState.UNKNOWN;

    LocalProcess(NodeRuntime runtime, Registry registry, Runnable onTidy) {
        this.runtime = runtime;
        this.registry = registry;
        this.onTidy = onTidy;
        commandLine = CommandLine.ofThisProcess();
    }

    public ProcessState state() {
        return state;
    }

    public void setState(ProcessState newState) {
        state = Objects.requireNonNull(newState, "state");
        registry.announce(this);
    }

    @Override
    public Role role() {
        return Role.PROCESS;
    }

    @Override
    public String name() {
        return "";
    }

    @Override
    public Registration registration() {
        Origin origin = runtime.identity().origin();
        EntityId id = new EntityId(origin.node(), runtime.processId(), runtime.hostName());
        String file = runtime.configuration().file().map(Path::toString).orElse("");
        return new ProcessRegistration(id, origin, commandLine, state, "java-" + Version.TEXT, file);
    }

    @Override
    public void tidy(long now) {
        onTidy.run();
    }
}
