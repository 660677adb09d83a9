package ecal.examples.math;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import ecal.api.protobuf.Protobuf;
import ecal.api.service.Method;
import ecal.examples.math.pb.MathProto;
import ecal.examples.math.pb.SFloat;
import ecal.examples.math.pb.SFloatTuple;

/** The methods of math.proto, which server and client share. */
final class MathService {
    private static final ServiceDescriptor DESCRIPTOR =
            MathProto.getDescriptor().findServiceByName("MathService");

    static final String NAME = DESCRIPTOR.getFullName();
    static final Method<SFloatTuple, SFloat> ADD = method("Add");
    static final Method<SFloatTuple, SFloat> MULTIPLY = method("Multiply");
    static final Method<SFloatTuple, SFloat> DIVIDE = method("Divide");

    private MathService() {}

    private static Method<SFloatTuple, SFloat> method(String name) {
        return Protobuf.method(DESCRIPTOR, name, SFloatTuple.getDefaultInstance(), SFloat.getDefaultInstance());
    }
}
