package ecal.bench.struct;

import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the accessor benchmarks and prints how generated code compares. An argument selects by name. */
public final class StructBench {
    /** Each benchmark gets a new JVM in each round, so that a busy moment does not hit all of its samples. */
    private static final int ROUNDS = 2;

    private static final TimeValue ITERATION = TimeValue.milliseconds(50);

    private StructBench() {}

    public static void main(String[] args) throws RunnerException {
        if (args.length > 1 || (args.length == 1 && args[0].startsWith("-"))) {
            boolean asked = args[0].equals("--help") || args[0].equals("-h");
            (asked ? System.out : System.err)
                    .println("Usage: bench-structs [NAME]\nNAME is part of a row's name, such as Setters or nested.");
            System.exit(asked ? 0 : 2);
        }
        String name = args.length == 0 ? "" : args[0];
        Comparison comparison = new Comparison();
        try {
            for (int round = 1; round <= ROUNDS; round++) {
                System.err.println("Round " + round + " of " + ROUNDS + "...");
                new Runner(options(name)).run().forEach(run -> addIterations(run, comparison));
            }
        } catch (NoBenchmarksException _) {
            System.err.println("bench-structs: no benchmark has that name; leave it out to run all.");
            System.exit(2);
        }
        System.out.print(comparison.table());
    }

    private static Options options(String name) {
        return new OptionsBuilder()
                .include(Pattern.quote(StructBench.class.getPackageName()) + ".*" + Pattern.quote(name))
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .forks(1)
                .warmupIterations(6)
                .warmupTime(ITERATION)
                .measurementIterations(10)
                .measurementTime(ITERATION)
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build();
    }

    private static void addIterations(RunResult run, Comparison comparison) {
        String name = run.getParams()
                .getBenchmark()
                .substring(StructBench.class.getPackageName().length() + 1);
        for (IterationResult iteration : run.getAggregatedResult().getIterationResults()) {
            comparison.add(
                    name,
                    iteration.getPrimaryResult().getScore(),
                    Objects.requireNonNull(iteration.getSecondaryResults().get("gc.alloc.rate.norm"))
                            .getScore());
        }
    }
}
