package ecal.examples.math;

import ecal.api.Ecal;
import ecal.api.service.Client;
import ecal.api.service.Response;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import ecal.examples.math.pb.SFloat;
import ecal.examples.math.pb.SFloatTuple;
import java.util.List;

/** Calls each method of every math server, round after round. */
public final class MathClient {
    private MathClient() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofClient("math-client", MathService.NAME, args);
        try (Ecal ecal = Ecal.initialize("math client")) {
            Client client = ecal.client(arguments.service());

            for (long round = 1; Terminal.awaitServer(ecal, client); round++) {
                SFloatTuple input = SFloatTuple.newBuilder()
                        .setInp1(6)
                        .setInp2((double) (round - 1))
                        .build();
                for (var method : List.of(MathService.ADD, MathService.MULTIPLY, MathService.DIVIDE)) {
                    client.callAll(method, input).forEach(response -> print(input, response));
                }
                if (round == arguments.count() || ecal.awaitShutdown(arguments.period())) {
                    break;
                }
            }
        }
    }

    private static void print(SFloatTuple input, Response<SFloat> response) {
        String call = response.method() + "(" + input.getInp1() + ", " + input.getInp2() + ")";
        String outcome = response.isExecuted()
                ? "= " + response.value().getOut()
                : response.state() + " (" + response.error() + ")";
        String server = "process " + response.server().processId() + " on "
                + response.server().hostName();
        System.out.println("called: " + Terminal.escape(call + " " + outcome + " from " + server));
    }
}
