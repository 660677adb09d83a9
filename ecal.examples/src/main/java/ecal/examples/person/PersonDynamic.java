package ecal.examples.person;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import ecal.api.Ecal;
import ecal.api.config.Overflow;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Subscriber;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Prints every field of any protobuf topic by its path. It knows the type from the publisher's descriptor alone. */
public final class PersonDynamic {
    private PersonDynamic() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofReceiver("person-dynamic", "person", args);
        try (Ecal ecal = Ecal.initialize("person dynamic")) {
            Subscriber<DynamicMessage> subscriber =
                    ecal.subscriber(arguments.topic(), Protobuf.dynamic(), o -> o.queue(1024, Overflow.BLOCK));
            long received = 0;
            while (received < arguments.count() && ecal.ok()) {
                if (subscriber.poll(Duration.ofMillis(100), sample -> print(sample.value()))) {
                    received++;
                }
            }
        }
    }

    private static void print(Message message) {
        List<String> fields = new ArrayList<>();
        addFields("", message, fields);
        System.out.println("received: " + Terminal.escape(String.join(" ", fields)));
    }

    private static void addFields(String prefix, Message message, List<String> fields) {
        for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
            String path = prefix + field.getName();
            if (field.isRepeated()) {
                for (int i = 0; i < message.getRepeatedFieldCount(field); i++) {
                    addValue(path + "[" + i + "]", field, message.getRepeatedField(field, i), fields);
                }
            } else if (!field.hasPresence() || message.hasField(field)) {
                // An unset message is skipped, or a recursive type would never end.
                addValue(path, field, message.getField(field), fields);
            }
        }
    }

    private static void addValue(String path, FieldDescriptor field, Object value, List<String> fields) {
        switch (value) {
            case Message nested -> addFields(path + ".", nested, fields);
            case ByteString bytes -> fields.add(path + "=" + Terminal.escape(bytes.toByteArray()));
            case Integer number when isUnsigned(field) -> fields.add(path + "=" + Integer.toUnsignedString(number));
            case Long number when isUnsigned(field) -> fields.add(path + "=" + Long.toUnsignedString(number));
            default -> fields.add(path + "=" + value);
        }
    }

    private static boolean isUnsigned(FieldDescriptor field) {
        return switch (field.getType()) {
            case UINT32, UINT64, FIXED32, FIXED64 -> true;
            default -> false;
        };
    }
}
