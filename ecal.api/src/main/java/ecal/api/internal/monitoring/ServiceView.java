package ecal.api.internal.monitoring;

import ecal.api.core.DataType;
import ecal.api.core.Stats;
import ecal.api.internal.discovery.KnownEntity;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.monitoring.ServiceInfo;
import java.util.List;
import java.util.Optional;

/** Shows the registration of a server or client. */
final class ServiceView extends EntityView implements ServiceInfo {
    private final ServiceRegistration service;

    ServiceView(KnownEntity entity, ServiceRegistration service) {
        super(entity);
        this.service = service;
    }

    @Override
    public List<MethodInfo> methods() {
        return service.methods().stream()
                .<MethodInfo>map(entry -> new MethodView(
                        entry.method().name(),
                        entry.method().requestType(),
                        entry.method().responseType(),
                        entry.calls()))
                .toList();
    }

    @Override
    public int port() {
        return service.port() != 0 ? service.port() : service.barePort();
    }

    @Override
    public Optional<Stats> stats() {
        return Optional.ofNullable(service.stats());
    }

    private record MethodView(String name, DataType requestType, DataType responseType, long callCount)
            implements MethodInfo {}
}
