package ecal.api.internal.topic;

import ecal.api.config.Setting;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.TopicFigures;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.internal.runtime.Printable;
import ecal.api.spi.LayerOffer;
import java.util.List;
import java.util.Locale;

/** The state of a publisher or subscriber as text, one fact a line. */
public final class Dump {
    private final StringBuilder text = new StringBuilder();

    /** Starts with all that the endpoint announces. */
    public Dump(TopicRegistration self, NodeEndpoint endpoint, List<Setting> settings) {
        Counters counters = endpoint.counters;
        TopicFigures figures = self.figures();
        line(self.role().name().toLowerCase(Locale.ROOT), self.name());
        line("id", self.id()).line("open", endpoint.isOpen()).line("announced type", self.type());
        line("descriptor bytes", self.type().descriptorSize());
        self.attributes().forEach((name, value) -> line("attribute " + name, value));
        line(self.role() == Role.PUBLISHER ? "sends" : "deliveries", figures.dataClock());
        line("bytes", counters.bytes)
                .line("drops", counters.drops)
                .line("backlog", endpoint.stats().backlog());
        line("last message bytes", figures.lastSize()).line("messages per second", figures.milliHertz() / 1000.0);
        for (LayerEntry entry : self.layers()) {
            LayerOffer offer = entry.offer();
            line(
                    "layer " + offer.layer(),
                    (entry.active() ? "active" : "idle")
                            + (offer.files().isEmpty() ? "" : ", files " + offer.files())
                            + (offer.port() == 0 ? "" : ", port " + offer.port()));
        }
        settings.forEach(setting -> line(setting.key(), setting.value()));
    }

    public Dump line(String name, Object value) {
        text.append(Printable.of(name + ": " + value)).append('\n');
        return this;
    }

    /** Describes the other end of a connection. */
    public Dump peer(TopicRegistration peer, String connection) {
        return line(
                peer.role().name().toLowerCase(Locale.ROOT) + " " + peer.id(),
                "unit '" + peer.origin().unitName() + "', type '" + peer.type() + "', " + connection);
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
