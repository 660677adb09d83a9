package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.datatypes.MqttTopicFilter;
import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.Glob;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.NotEmpty;
import org.junit.jupiter.api.Test;

class WireTest {
    private static final Limits LIMITS = Configuration.defaults().limits();

    @Property(seed = "17", tries = 300)
    void everyNameHasATopicThatLeadsBackToIt(@ForAll @NotEmpty String site, @ForAll @NotEmpty String name) {
        Address address = new Address(site, Address.Kind.TOPIC, name + "/+#%41\0\uffff" + "/".repeat(300));
        MqttTopic topic = MqttTopic.of(address.toString());

        assertThat(Address.parse(topic.toString())).contains(address);
        assertThat(topic.getLevels()).hasSizeLessThan(200);
        for (String pattern : List.of(address.name(), name + "/*", name + "?+*")) {
            assertThat(MqttTopicFilter.of(Address.filters(List.of(site), address.kind(), List.of(new Glob(pattern)))
                                    .getFirst())
                            .matches(topic))
                    .isTrue();
        }
    }

    @Test
    void filtersDoNotOverlap() {
        List<Glob> globs = Stream.of("cam", "cam/left", "cam/*", "cam/rear/x?", "camera", "a+b", "camera")
                .map(Glob::new)
                .toList();
        assertThat(Address.filters(List.of(), Address.Kind.TOPIC, globs))
                .containsExactly("ecal/+/topic/cam/#", "ecal/+/topic/camera", "ecal/+/topic/a%2Bb");
        assertThat(Escapes.undo("100%+%zz%41")).isEqualTo("100%+%zzA");
    }

    @Test
    void aGlobMatchesWholeNamesWithoutBacktracking() {
        assertThat(Stream.of("a/b.c", "a/x\n/b.c", "a/bxc", "a/b.cc", "za/b.c").filter(new Glob("a/*?.c")::matches))
                .containsExactly("a/b.c", "a/x\n/b.c");
        assertThat(new Glob("\\E*ab*ab").matches("\\Eabab")).isTrue();
        assertThat(new Glob("*a".repeat(30) + "*b").matches("a".repeat(60_000))).isFalse();
    }

    @Property(seed = "17", tries = 200)
    void typesSurviveAndEveryCutIsRefusedOrAPrefix(
            @ForAll String name, @ForAll String encoding, @ForAll byte[] descriptor) {
        List<DataType> types = List.of(DataType.of(name + " \n", encoding, descriptor), DataType.NONE);
        byte[] bytes = TypeList.encode(types);
        assertThat(TypeList.decode(bytes, 2, LIMITS)).isEqualTo(types);
        for (int length = 1; length < bytes.length; length += 1 + bytes.length / 40) {
            try {
                assertThat(TypeList.decode(Arrays.copyOf(bytes, length), 2, LIMITS))
                        .containsExactly(types.getFirst());
            } catch (IllegalArgumentException e) {
                assertThat(e).hasMessageMatching("it is not a list of types|a descriptor is cut off");
            }
        }
    }

    @Test
    void limitsAreCheckedBeforeAnythingIsKept() {
        byte[] large = TypeList.encode(List.of(DataType.of("a", "b", new byte[2000]), DataType.NONE));
        assertThatThrownBy(() -> TypeList.decode(large, 1, LIMITS)).hasMessageContaining("too many");
        assertThatThrownBy(() -> TypeList.decode(large, 2, LIMITS.descriptorBytes(1024)))
                .hasMessageContaining("descriptor_bytes");
        assertThatThrownBy(() -> TypeList.decode("999999999 a b\n".getBytes(UTF_8), 2, LIMITS))
                .hasMessageContaining("cut off");
        assertThatThrownBy(() -> Stamp.parse("b -1 0 t")).hasMessageContaining("BRIDGE NUMBER TIME TYPE");
        assertThat(Stamp.parse("b 1 -2 t 3 later")).isEqualTo(new Stamp("b", 1, -2, "t", 3));
        assertThat(Stamp.parse("b 1 -2 t").ageMillis()).isEqualTo(Stamp.UNKNOWN_AGE);
    }
}
