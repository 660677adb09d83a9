package ecal.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.pubsub.SendOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ConfigurationTest {
    private final Configuration defaults = Configuration.defaults();

    @Test
    void defaultsAreThoseOfNativeEcal() {
        assertThat(defaults.mode()).isEqualTo(CommunicationMode.LOCAL);
        assertThat(defaults.registration().localPort()).isEqualTo(14_000);
        assertThat(defaults.registration().refresh()).hasSeconds(1);
        assertThat(defaults.registration().timeout()).hasSeconds(10);
        assertThat(defaults.udp().localGroup().getHostAddress()).isEqualTo("127.255.255.255");
        assertThat(defaults.publisher().localPriority()).containsExactly(Layer.SHM, Layer.UDP, Layer.TCP);
        assertThat(defaults.subscriber().layer(Layer.TCP)).isFalse();
    }

    @Test
    void everyDefaultIsAllowedAndSurvivesPrinting() {
        assertThat(Keys.all())
                .isNotEmpty()
                .allSatisfy(key -> assertThat(reparsedDefault(key)).isEqualTo(key.defaultValue()));
    }

    private static <T> Object reparsedDefault(Key<T> key) {
        return key.parse(key.type().printer().apply(key.defaultValue()));
    }

    @Test
    void aChangeMakesACopy() {
        List<Layer> layers = new ArrayList<>(List.of(Layer.TCP));
        Configuration changed = defaults.publisher(o -> o.localPriority(layers)).set("registration.loopback", " Off ");
        layers.clear();
        assertThat(changed.publisher().localPriority()).containsExactly(Layer.TCP);
        assertThat(changed.registration().loopback()).isFalse();
        assertThat(defaults.registration().loopback()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "registration.local.udp.port,65536,1 to 65535",
        "registration.loopback,maybe,true or false",
        "registration.registration_refresh,0,milliseconds",
        "communication_mode,cloud,'local, network'",
        "transport_layer.udp.mask,256.0.0.0,IPv4",
        "publisher.priority_local,ring,'shm, udp, tcp'",
        "registration.local.shm.domain,../x,letters",
        "java.shm_file_mode,0777,octal"
    })
    void aWrongValueNamesKeyValueAndRule(String key, String value, String rule) {
        assertThatThrownBy(() -> defaults.set(key, value))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll(key, value, rule);
    }

    @Test
    void typedSettersRefuseInTheNotationOfTheSetting() {
        assertThatThrownBy(() -> defaults.shmFileMode(0777)).hasMessageContaining("'0777'");
        assertThatThrownBy(() -> defaults.shutdownGrace(Duration.ofMillis(-5))).hasMessageContaining("'-5'");
        assertThatThrownBy(() -> defaults.shutdownGrace(Duration.ofSeconds(Long.MAX_VALUE)))
                .isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> defaults.subscriber().queue(0, Overflow.BLOCK)).hasMessageContaining("queue_messages");
        assertThatThrownBy(() -> defaults.set("no.such", "1")).hasMessageContaining("Unknown setting 'no.such'");
        assertThatThrownBy(() -> SendOptions.defaults().acknowledgeTimeout(Duration.ofMillis(-1)))
                .hasMessageContaining("negative");
    }

    @ParameterizedTest
    @EnumSource(LayerMode.class)
    void theLastLayerModeWins(LayerMode mode) {
        assertThat(defaults.publisher()
                        .layer(Layer.UDP, LayerMode.ALWAYS)
                        .layer(Layer.UDP, mode)
                        .layer(Layer.UDP))
                .isEqualTo(mode);
    }

    @Test
    void systemPropertiesOverrideDefaults() {
        String property = "ecal.java.limits.entities";
        try {
            System.setProperty(property, "7");
            assertThat(Configuration.load().limits().entities()).isEqualTo(7);
            System.setProperty(property, "many");
            assertThatThrownBy(Configuration::load)
                    .isInstanceOf(EcalException.class)
                    .hasMessageContainingAll(property, "many");
        } finally {
            System.clearProperty(property);
        }
    }
}
