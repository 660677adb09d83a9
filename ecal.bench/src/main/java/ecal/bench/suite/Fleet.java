package ecal.bench.suite;

import ecal.bench.worker.FleetMember;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * What a system of 2,000 silent topics on 30 nodes takes.
 *
 * @param seconds from starting the processes until every end is connected; infinite if that takes over two minutes
 * @param cores the CPU of all processes together, from then on
 */
public record Fleet(double seconds, long disconnections, double cores) {
    private static final int NODES = 30;
    private static final int TOPICS = 2000;
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** In three JVMs, watched for a time. */
    public static Fleet ofJava(Duration time) throws IOException, InterruptedException {
        int each = NODES / 3;
        return measure(
                3, jvm -> Programs.plainJava(FleetMember.class, List.of(), jvm * each, each, NODES, TOPICS), time);
    }

    /** In a process for each node, as native eCAL has it. Empty without its SDK. */
    public static Optional<Fleet> ofNative(Duration time) throws IOException, InterruptedException, URISyntaxException {
        List<String> program;
        try {
            program = new Programs(null, List.of()).buildCpp("fleet");
        } catch (FileNotFoundException e) {
            System.err.println("Native eCAL is not measured: " + e.getMessage());
            return Optional.empty();
        }
        return Optional.of(measure(
                NODES,
                node -> Stream.concat(
                                program.stream(),
                                Stream.of(node, 1, NODES, TOPICS).map(String::valueOf))
                        .toList(),
                time));
    }

    private static Fleet measure(int processes, IntFunction<List<String>> command, Duration time)
            throws IOException, InterruptedException {
        try (Sandbox sandbox = new Sandbox()) {
            sandbox.configure(Map.of());
            long start = System.nanoTime();
            List<Child> members = new ArrayList<>();
            for (int i = 0; i < processes; i++) {
                members.add(sandbox.start("member " + i, command.apply(i)));
            }
            List<Child> connected = new ArrayList<>();
            for (Child member : members) {
                member.answer(PATIENCE.minusNanos(System.nanoTime() - start)).ifPresent(_ -> connected.add(member));
            }
            long settled = System.nanoTime();
            long before = cpuNanos(members);
            Thread.sleep(time);
            double cores = (double) (cpuNanos(members) - before) / (System.nanoTime() - settled);
            long disconnections = 0;
            for (Child member : connected) {
                disconnections += member.ask("count")[0];
            }
            members.forEach(Child::endInput);
            return new Fleet(
                    connected.size() == processes ? (settled - start) / 1e9 : Double.POSITIVE_INFINITY,
                    disconnections,
                    cores);
        }
    }

    private static long cpuNanos(List<Child> members) throws IOException {
        long sum = 0;
        for (Child member : members) {
            sum += Machine.cpuNanos(member.pid());
        }
        return sum;
    }
}
