package ecal.api.config;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names that {@code ecal.yaml} may have besides those in {@link Keys}. */
final class KnownNames {
    /** Native eCAL's keys, and two whole sections, that mean nothing to this library. */
    static final List<String> WITHOUT_EFFECT = List.of(
            "registration.network.transport_type",
            "transport_layer.udp.npcap_enabled",
            "transport_layer.tcp.number_executor_reader",
            "transport_layer.tcp.number_executor_writer",
            "transport_layer.tcp.max_reconnections",
            "application",
            "linuxptp");

    private static final List<String> SECTIONS =
            keys().flatMap(KnownNames::sectionsAround).distinct().toList();

    private KnownNames() {}

    static boolean hasNoEffect(String name) {
        return WITHOUT_EFFECT.stream().anyMatch(known -> name.equals(known) || name.startsWith(known + "."));
    }

    static Stream<String> keys() {
        return Stream.concat(Keys.all().stream().map(Key::name), WITHOUT_EFFECT.stream());
    }

    static List<String> sections() {
        return SECTIONS;
    }

    private static Stream<String> sectionsAround(String key) {
        return IntStream.range(0, key.length())
                .filter(i -> key.charAt(i) == '.')
                .mapToObj(dot -> key.substring(0, dot));
    }
}
