package ecal.bench.suite;

import ecal.bench.calls.Caller;
import ecal.bench.calls.Echo;
import ecal.bench.report.Metric;
import ecal.bench.report.Row;
import ecal.bench.report.Target;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Calls a second with a hundred in flight, against one at a time. */
final class CallRace {
    static final String NAME = "service-overlap";

    private static final String MANY = "100 in flight";
    private static final String ONE = "one at a time";
    private static final int WARM_UP_ROUNDS = 3;

    private CallRace() {}

    static Row run(boolean quick) throws IOException, InterruptedException {
        Figures figures = new Figures();
        try (Sandbox sandbox = new Sandbox()) {
            sandbox.configure(Map.of());
            sandbox.start("server", Programs.plainJava(Echo.class, List.of(), sandbox.name()));
            Child caller = sandbox.start("caller", Programs.plainJava(Caller.class, List.of(), sandbox.name()));
            caller.answer();
            for (int round = -WARM_UP_ROUNDS; round < (quick ? 3 : 9); round++) {
                long many = caller.ask("100")[0];
                long one = caller.ask("1")[0];
                if (round >= 0) {
                    figures.note(MANY, Metric.SLOW_RATE, many / 1e3);
                    figures.note(ONE, Metric.SLOW_RATE, one / 1e3);
                }
            }
        }
        return figures.row(NAME, "Overlapping service calls, 64 B", Target.of(Metric.SLOW_RATE, 5, ONE));
    }
}
