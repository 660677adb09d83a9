package ecal.api.internal.discovery;

import ecal.api.internal.registration.RollCall;
import ecal.api.spi.LinkCarrier;
import ecal.api.spi.RegistrationCarrier;
import java.util.List;

/** The carrier that reaches everyone, and the links to single nodes, as one. */
public record Carriers(RegistrationCarrier common, LinkCarrier links) implements RegistrationCarrier {
    @Override
    public void send(List<byte[]> samples) {
        links.send(samples);
        common.send(
                common.replacesEarlierSends()
                        ? samples.stream()
                                .filter(sample -> !RollCall.isOne(sample))
                                .toList()
                        : samples);
    }

    @Override
    public boolean replacesEarlierSends() {
        return common.replacesEarlierSends();
    }

    @Override
    public void close() {
        try (common) {
            links.close();
        }
    }
}
