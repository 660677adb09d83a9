package ecal.examples.standalone;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import ecal.api.Ecal;
import ecal.api.protobuf.Protobuf;
import ecal.api.service.Client;
import ecal.examples.math.pb.MathProto;
import ecal.examples.math.pb.SFloat;
import ecal.examples.math.pb.SFloatTuple;
import java.time.Duration;

/** Calls every server of math.proto twice a second, without waiting for the responses, until Ctrl-C. */
public final class MathClient {
    public static void main(String[] args) {
        ServiceDescriptor math = MathProto.getDescriptor().findServiceByName("MathService");
        var multiply = Protobuf.method(math, "Multiply", SFloatTuple.getDefaultInstance(), SFloat.getDefaultInstance());
        SFloatTuple input = SFloatTuple.newBuilder().setInp1(6).setInp2(7).build();

        try (Ecal ecal = Ecal.initialize("math client")) {
            Client client = ecal.client(math.getFullName());
            while (!ecal.awaitShutdown(Duration.ofMillis(500))) {
                int servers = client.callAllAsync(multiply, input, Duration.ofSeconds(1), response -> {
                    String outcome = response.isExecuted()
                            ? "6 * 7 = " + response.value().getOut()
                            : response.error();
                    System.out.println("process " + response.server().processId() + ": " + outcome);
                });
                if (servers == 0) {
                    System.out.println("no server");
                }
            }
        }
    }
}
