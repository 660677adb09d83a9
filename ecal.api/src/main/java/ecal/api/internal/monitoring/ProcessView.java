package ecal.api.internal.monitoring;

import ecal.api.core.ProcessState;
import ecal.api.internal.discovery.KnownEntity;
import ecal.api.internal.registration.ProcessRegistration;
import ecal.api.monitoring.ProcessInfo;
import java.util.Objects;

/** Shows the registration of a process. */
final class ProcessView extends EntityView implements ProcessInfo {
    private final ProcessRegistration process;

    ProcessView(KnownEntity entity, ProcessRegistration process) {
        super(entity);
        this.process = process;
    }

    @Override
    public String name() {
        return unitName();
    }

    @Override
    public ProcessState state() {
        return process.state();
    }

    @Override
    public String commandLine() {
        return process.commandLine();
    }

    @Override
    public String version() {
        return process.version();
    }

    @Override
    public String configurationFile() {
        return Objects.requireNonNullElse(process.configurationFile(), "");
    }

    @Override
    public String shmTransportDomain() {
        return process.origin().domain().isEmpty()
                ? id().hostName()
                : process.origin().domain();
    }
}
