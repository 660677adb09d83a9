package ecal.bench.calls;

import ecal.api.Ecal;
import ecal.api.service.Call;
import ecal.api.service.Method;
import java.io.IOException;

/** {@code Echo SERVICE} returns each request, until its input ends. */
public final class Echo {
    static final Method<byte[], byte[]> METHOD = Method.bytes("echo");

    private Echo() {}

    public static void main(String[] args) throws IOException {
        try (Ecal ecal = Ecal.initialize("echo")) {
            ecal.server(args[0]).method(METHOD, Call::request);
            System.in.readAllBytes();
        }
    }
}
