package ecal.mqtt;

import com.hivemq.client.mqtt.mqtt5.datatypes.Mqtt5UserProperties;
import com.hivemq.client.mqtt.mqtt5.datatypes.Mqtt5UserProperty;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5PublishBuilder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Makes and reads MQTT messages. */
final class Packets {
    /** The property with the id of the bridge that announces something, or that is to answer a call. */
    static final String BRIDGE = "bridge";

    private Packets() {}

    /** {@code properties} are names and values in turn. */
    static Mqtt5PublishBuilder.Complete to(Address address, byte[] payload, String... properties) {
        List<Mqtt5UserProperty> pairs = new ArrayList<>();
        for (int i = 0; i < properties.length; i += 2) {
            pairs.add(Mqtt5UserProperty.of(properties[i], properties[i + 1]));
        }
        return Mqtt5Publish.builder()
                .topic(address.toString())
                .payload(ByteBuffer.wrap(payload))
                .userProperties(Mqtt5UserProperties.of(pairs));
    }

    static Optional<String> property(Mqtt5Publish packet, String name) {
        for (Mqtt5UserProperty property : packet.getUserProperties().asList()) {
            if (property.getName().toString().equals(name)) {
                return Optional.of(property.getValue().toString());
            }
        }
        return Optional.empty();
    }

    /** A property that is not a number counts as missing. */
    static Optional<Long> number(Mqtt5Publish packet, String name) {
        return property(packet, name).filter(text -> text.matches("\\d{1,18}")).map(Long::valueOf);
    }

    /** Until when an announcement holds, by {@link System#nanoTime}. */
    static long expiry(Mqtt5Publish packet) {
        return System.nanoTime()
                + TimeUnit.SECONDS.toNanos(packet.getMessageExpiryInterval().orElse(Integer.MAX_VALUE));
    }

    static int size(Mqtt5Publish packet) {
        return packet.getPayload().map(ByteBuffer::remaining).orElse(0);
    }
}
