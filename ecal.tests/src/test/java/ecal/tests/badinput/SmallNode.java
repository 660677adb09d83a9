package ecal.tests.badinput;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.protobuf.Protobuf;
import ecal.api.service.Method;
import java.io.IOException;

/** Prints each problem, and each text on the topic "text", until its input ends. It also serves "echo". */
final class SmallNode {
    private SmallNode() {}

    public static void main(String[] arguments) throws IOException {
        try (Ecal ecal = Ecal.initialize("small node")) {
            ecal.onError(problem -> System.out.println("problem " + problem.getMessage()));
            ecal.subscriber("text", Codec.string()).onMessage(sample -> System.out.println(sample.value()));
            ecal.subscriber("dynamic", Protobuf.dynamic()).onMessage(sample -> System.out.println(sample.value()));
            ecal.subscriber("bytes", Codec.bytes()).onMessage(sample -> System.out.println("bytes arrived"));
            ecal.server("echo").method(Method.bytes("echo"), call -> new byte[1]);
            System.in.readAllBytes();
        }
    }
}
