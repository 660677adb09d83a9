package ecal.record.play;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import ecal.api.core.DataType;
import ecal.api.core.Glob;
import ecal.api.protobuf.Protobuf;
import ecal.record.model.Nanos;
import java.lang.foreign.MemorySegment;
import java.time.Instant;
import java.util.List;

/** eCAL's topic for simulated time, and its type {@code eCAL.pb.SimTime}. */
public final class SimTimeTopic {
    static final String NAME = "__sim_time__";

    /** What a native player says of itself. In a replay it would be a second clock. */
    public static final List<Glob> OF_PLAYERS = List.of(new Glob(NAME), new Glob("__ecalplay_state__"));

    private static final Descriptor TYPE = describe();

    private SimTimeTopic() {}

    static DataType type() {
        return Protobuf.codec(DynamicMessage.getDefaultInstance(TYPE)).type();
    }

    /** Each message has a fresh pair of times, since a follower on another host counts from its arrival. */
    static MemorySegment encode(boolean playing, Instant time, double speed, String host) {
        List<Object> values = List.of(
                TYPE.getEnumTypes().getFirst().findValueByNumber(playing ? 0 : 1),
                Nanos.of(time),
                speed,
                System.nanoTime(),
                host,
                (int) ProcessHandle.current().pid());
        DynamicMessage.Builder message = DynamicMessage.newBuilder(TYPE);
        TYPE.getFields().forEach(field -> message.setField(field, values.get(field.getIndex())));
        return MemorySegment.ofArray(message.build().toByteArray());
    }

    private static Descriptor describe() {
        FileDescriptorProto.Builder file = FileDescriptorProto.newBuilder()
                .setName("ecal/ecaltime/pb/sim_time.proto")
                .setPackage("eCAL.pb")
                .setSyntax("proto3");
        DescriptorProto.Builder message = file.addMessageTypeBuilder().setName("SimTime");
        EnumDescriptorProto.Builder states = message.addEnumTypeBuilder().setName("eState");
        for (String state : List.of("playing", "paused", "stopped")) {
            int number = states.getValueCount();
            states.addValueBuilder().setName(state).setNumber(number);
        }
        add(message, "simulation_state", FieldDescriptorProto.Type.TYPE_ENUM).setTypeName(".eCAL.pb.SimTime.eState");
        add(message, "simulation_time_nsecs", FieldDescriptorProto.Type.TYPE_SINT64);
        add(message, "real_time_factor", FieldDescriptorProto.Type.TYPE_DOUBLE);
        add(message, "local_time_nsecs", FieldDescriptorProto.Type.TYPE_UINT64);
        add(message, "host_name", FieldDescriptorProto.Type.TYPE_STRING);
        add(message, "process_id", FieldDescriptorProto.Type.TYPE_UINT32);
        try {
            return FileDescriptor.buildFrom(file.build(), new FileDescriptor[0])
                    .getMessageTypes()
                    .getFirst();
        } catch (DescriptorValidationException e) {
            throw new IllegalStateException(e);
        }
    }

    private static FieldDescriptorProto.Builder add(
            DescriptorProto.Builder message, String name, FieldDescriptorProto.Type type) {
        int number = message.getFieldCount() + 1;
        return message.addFieldBuilder()
                .setName(name)
                .setNumber(number)
                .setType(type)
                .setLabel(FieldDescriptorProto.Label.LABEL_OPTIONAL);
    }
}
