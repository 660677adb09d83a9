package ecal.net.udp;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.api.config.GroupScheme;
import ecal.api.config.UdpOptions;
import java.net.Inet4Address;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicGroupsTest {
    @ParameterizedTest
    @CsvSource({
        "hello,  V2, 255.255.255.240, 239.0.0.7",
        "Größe,  V2, 255.255.255.240, 239.0.0.8",
        "t0,     V2, 255.255.255.240, 239.0.0.2",
        "t1,     V2, 255.255.255.240, 239.0.0.0 239.0.0.2",
        "person, V2, 255.255.0.0,     239.0.85.22 239.0.0.6",
        "Größe,  V2, 255.255.0.0,     239.0.159.88 239.0.0.8",
        "person, V1, 0.0.0.15,        239.0.0.6",
        "t0,     V1, 0.0.0.15,        239.0.0.2",
        "t1,     V1, 0.0.0.15,        239.0.0.2",
        "hello,  V1, 255.255.255.240, 239.250.113.96"
    })
    void nameSelectsTheGroups(String topic, GroupScheme scheme, String mask, String expected) {
        UdpOptions options = Configuration.defaults().udp().groupScheme(scheme).mask(Inet4Address.ofLiteral(mask));

        List<Inet4Address> groups = TopicGroups.of(topic, options.networkGroup(), options);

        assertThat(groups).map(Inet4Address::getHostAddress).containsExactly(expected.split(" "));
    }
}
