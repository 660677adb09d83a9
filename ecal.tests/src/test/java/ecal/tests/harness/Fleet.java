package ecal.tests.harness;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import com.google.protobuf.TextFormat.ParseException;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;

/** A protobuf type without a generated class. Its imports are three levels deep and end in a well-known type. */
public final class Fleet {
    /** A value in protobuf's text format. */
    public static final String TEXT =
            "cars { wheel { changed { seconds: 5 } } } cars { mileage: 18446744073709551615 plate: \"\\377\" }";

    private static final String FILES = """
            file { name: "wheel.proto" package: "parts" syntax: "proto3" dependency: "google/protobuf/timestamp.proto"
              message_type { name: "Wheel"
                field { name: "changed" number: 1 type: TYPE_MESSAGE type_name: ".google.protobuf.Timestamp" } } }
            file { name: "car.proto" package: "cars" syntax: "proto3" dependency: "wheel.proto"
              message_type { name: "Car"
                field { name: "wheel" number: 1 type: TYPE_MESSAGE type_name: ".parts.Wheel" }
                field { name: "mileage" number: 2 type: TYPE_UINT64 }
                field { name: "plate" number: 3 type: TYPE_BYTES } } }
            file { name: "fleet.proto" package: "depot" syntax: "proto3" dependency: "car.proto"
              message_type { name: "Fleet"
                field { name: "cars" number: 1 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: ".cars.Car" } } }
            """;

    private Fleet() {}

    /** The value of {@link #TEXT}, in a version of the type that has this name for the mileage. */
    public static DynamicMessage value(String mileageField) {
        try {
            FileDescriptorSet set = TextFormat.parse(FILES.replace("mileage", mileageField), FileDescriptorSet.class);
            Descriptor fleet = Protobuf.descriptor(DataType.of("depot.Fleet", "proto", set.toByteArray()));
            DynamicMessage.Builder value = DynamicMessage.newBuilder(fleet);
            TextFormat.merge(TEXT.replace("mileage", mileageField), value);
            return value.build();
        } catch (ParseException e) {
            throw new AssertionError(e);
        }
    }

    public static DataType type() {
        return Protobuf.codec(value("mileage")).type();
    }

    /** Any message in the form of {@link #TEXT}. */
    public static String text(DynamicMessage message) {
        return TextFormat.printer()
                .emittingSingleLine(true)
                .printToString(message)
                .strip();
    }
}
