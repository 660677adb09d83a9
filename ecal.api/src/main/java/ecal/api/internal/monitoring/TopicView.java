package ecal.api.internal.monitoring;

import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.Stats;
import ecal.api.internal.discovery.KnownEntity;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.TopicFigures;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.monitoring.TopicInfo;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Shows the registration of a publisher or subscriber. */
final class TopicView extends EntityView implements TopicInfo {
    private final TopicRegistration topic;

    TopicView(KnownEntity entity, TopicRegistration topic) {
        super(entity);
        this.topic = topic;
    }

    @Override
    public DataType type() {
        return topic.type();
    }

    @Override
    public Map<String, String> attributes() {
        return Collections.unmodifiableMap(topic.attributes());
    }

    @Override
    public String shmTransportDomain() {
        return topic.origin().domain();
    }

    @Override
    public Set<Layer> layers() {
        return select(entry -> topic.serves(entry.offer().layer())
                && (entry.offer().layer() != Layer.TCP
                        || entry.enabled()
                        || entry.active()
                        || topic.role() == Role.PUBLISHER));
    }

    @Override
    public Set<Layer> activeLayers() {
        return select(LayerEntry::active);
    }

    @Override
    public long messageCount() {
        return topic.figures().dataClock();
    }

    @Override
    public double frequency() {
        return topic.figures().milliHertz() / 1000.0;
    }

    @Override
    public long messageSize() {
        return Integer.toUnsignedLong(topic.figures().lastSize());
    }

    @Override
    public long dropCount() {
        return topic.figures().drops();
    }

    @Override
    public Optional<Latency> latency() {
        return Optional.of(topic.figures().latency())
                .filter(figures -> figures.count() > 0)
                .map(LatencyView::of);
    }

    @Override
    public Optional<Stats> stats() {
        return Optional.ofNullable(topic.figures().stats());
    }

    @Override
    public boolean isLatestOnly() {
        return topic.figures().latestOnly();
    }

    @Override
    public int localConnections() {
        return topic.figures().localConnections();
    }

    @Override
    public int externalConnections() {
        return topic.figures().externalConnections();
    }

    @Override
    public Optional<Layer> layerTo(TopicInfo peer) {
        if (!(peer instanceof TopicView other)
                || other.kind() == kind()
                || !other.name().equals(name())) {
            return Optional.empty();
        }
        if (topic.role() == Role.SUBSCRIBER) {
            return other.layerTo(this);
        }
        if (isJava() && other.isJava()) {
            return Optional.ofNullable(topic.handshake().with(other.id()))
                    .filter(pairing -> pairing.since() != Pairing.PENDING)
                    .map(Pairing::layer);
        }
        Set<Layer> common = EnumSet.allOf(Layer.class);
        common.retainAll(layers());
        common.retainAll(other.layers());
        boolean ecal5 = topic.isEcal5() || other.topic.isEcal5();
        if (ecal5
                ? !shmTransportDomain().equals(other.shmTransportDomain())
                : !id().hostName().equals(other.id().hostName())) {
            common.remove(Layer.SHM);
        }
        if (common.size() > 1) {
            common.retainAll(activeLayers());
            common.retainAll(other.activeLayers());
        }
        return common.size() == 1 ? common.stream().findFirst() : Optional.empty();
    }

    private Set<Layer> select(Predicate<LayerEntry> wanted) {
        Set<Layer> layers = EnumSet.noneOf(Layer.class);
        topic.layers().stream()
                .filter(wanted)
                .forEach(entry -> layers.add(entry.offer().layer()));
        return Collections.unmodifiableSet(layers);
    }

    private record LatencyView(
            long count, Duration latest, Duration min, Duration max, Duration mean, Duration deviation)
            implements Latency {
        static Latency of(TopicFigures.Latency micros) {
            return new LatencyView(
                    micros.count(),
                    duration(micros.latest()),
                    duration(micros.min()),
                    duration(micros.max()),
                    duration(micros.mean()),
                    duration(Math.sqrt(micros.variance())));
        }

        /** Rounding saturates and turns NaN into 0, so no figure from a peer can make this throw. */
        private static Duration duration(double micros) {
            return Duration.ofNanos(Math.round(micros * 1000));
        }
    }
}
