package ecal.examples.standalone;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import ecal.api.Ecal;
import ecal.api.protobuf.Protobuf;
import ecal.api.service.Server;
import ecal.examples.math.pb.MathProto;
import ecal.examples.math.pb.SFloat;
import ecal.examples.math.pb.SFloatTuple;
import java.util.function.DoubleBinaryOperator;

/** Offers the service of math.proto, until Ctrl-C. */
public final class MathServer {
    private static final ServiceDescriptor MATH = MathProto.getDescriptor().findServiceByName("MathService");

    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("math server")) {
            Server server = ecal.server(MATH.getFullName());
            offer(server, "Add", (a, b) -> a + b);
            offer(server, "Multiply", (a, b) -> a * b);
            offer(server, "Divide", (a, b) -> b == 0 ? 0 : a / b);
            ecal.awaitShutdown();
        }
    }

    private static void offer(Server server, String name, DoubleBinaryOperator operation) {
        var method = Protobuf.method(MATH, name, SFloatTuple.getDefaultInstance(), SFloat.getDefaultInstance());
        server.method(method, call -> {
            SFloatTuple input = call.request();
            double result = operation.applyAsDouble(input.getInp1(), input.getInp2());
            System.out.println("served: " + name + " = " + result);
            return SFloat.newBuilder().setOut(result).build();
        });
    }
}
