package ecal.api.internal.monitoring;

import ecal.api.core.EntityId;
import ecal.api.internal.discovery.KnownEntity;
import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.SampleFormat;
import ecal.api.internal.runtime.Printable;
import ecal.api.monitoring.EntityInfo;
import java.util.Locale;
import java.util.Optional;

/** What all kinds of registration show alike. */
abstract class EntityView implements EntityInfo {
    private final KnownEntity entity;

    EntityView(KnownEntity entity) {
        this.entity = entity;
    }

    @Override
    public Kind kind() {
        return switch (entity.registration.role()) {
            case PROCESS -> Kind.PROCESS;
            case PUBLISHER -> Kind.PUBLISHER;
            case SUBSCRIBER -> Kind.SUBSCRIBER;
            case SERVER -> Kind.SERVER;
            case CLIENT -> Kind.CLIENT;
        };
    }

    @Override
    public EntityId id() {
        return entity.registration.id();
    }

    @Override
    public String name() {
        return entity.registration.name();
    }

    @Override
    public String unitName() {
        return entity.registration.origin().unitName();
    }

    @Override
    public String processName() {
        return entity.registration.origin().processName();
    }

    @Override
    public boolean isJava() {
        return entity.registration.origin().isJava();
    }

    @Override
    public Optional<byte[]> registration() {
        return entity.own
                ? Optional.of(SampleFormat.encode(new Announcement(entity.registration, true)))
                : Optional.ofNullable(entity.copyOfSample());
    }

    @Override
    public String toString() {
        return Printable.of(kind().name().toLowerCase(Locale.ROOT) + " '" + name() + "' " + id());
    }
}
