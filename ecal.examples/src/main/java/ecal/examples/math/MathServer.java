package ecal.examples.math;

import ecal.api.Ecal;
import ecal.api.service.Call;
import ecal.examples.console.Arguments;
import ecal.examples.math.pb.SFloat;
import ecal.examples.math.pb.SFloatTuple;
import java.util.function.DoubleBinaryOperator;

/** Adds, multiplies and divides until it is stopped. */
public final class MathServer {
    private MathServer() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofServer("math-server", MathService.NAME, args);
        try (Ecal ecal = Ecal.initialize("math server")) {
            ecal.server(arguments.service())
                    .method(MathService.ADD, call -> answer(call, (a, b) -> a + b))
                    .method(MathService.MULTIPLY, call -> answer(call, (a, b) -> a * b))
                    .method(MathService.DIVIDE, call -> answer(call, (a, b) -> b == 0 ? 0 : a / b));
            ecal.awaitShutdown();
        }
    }

    private static SFloat answer(Call<SFloatTuple> call, DoubleBinaryOperator operation) {
        double a = call.request().getInp1();
        double b = call.request().getInp2();
        double result = operation.applyAsDouble(a, b);
        System.out.println("served: " + call.method() + "(" + a + ", " + b + ") = " + result);
        return SFloat.newBuilder().setOut(result).build();
    }
}
