package ecal.bench.suite;

import ecal.bench.report.Latencies;
import ecal.bench.report.Metric;
import ecal.bench.suite.Scenario.Kind;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The running processes of one contestant, the lead first. They sleep while another team has its turn. */
final class Team implements AutoCloseable {
    private static final int BURST_MILLIS = 100;

    /** C2 takes a method after 15,000 calls at the latest. */
    private static final int WARM_MESSAGES = 30_000;

    private static final int QUIET_BURSTS = 2;
    private static final int WARM_OPENINGS = 3;
    private static final int COLD_MESSAGES_SKIPPED = 99;
    private static final int REGISTRATION_PERIOD_MILLIS = 1000;

    private final Scenario scenario;
    private final Contestant contestant;
    private final Machine machine;
    private final Sandbox sandbox;
    private final List<Child> workers = new ArrayList<>();
    private final List<Child> jvms = new ArrayList<>();
    private int topics;
    private int cores = 2;

    /** Each worker's answer to a run, and for a paced one how many cores it kept busy. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Run(List<long[]> answers, double[] loads) {
        long messages() {
            return answers.getFirst()[0];
        }

        LongStream column(int index) {
            return answers.stream().mapToLong(answer -> answer[index]);
        }
    }

    Team(Scenario scenario, Contestant contestant, Machine machine) throws IOException {
        this.scenario = scenario;
        this.contestant = contestant;
        this.machine = machine;
        sandbox = new Sandbox();
    }

    /** Starts the processes without waiting for them, so that all teams connect at the same time. */
    void start(Programs programs) throws IOException, InterruptedException {
        sandbox.configure(scenario.settings);
        String directory = "directory=" + sandbox.directory;
        List<String> ports = List.of("port=" + Sandbox.freePort(), "return_port=" + Sandbox.freePort());
        if (contestant.arguments().contains("link=tls")) {
            sandbox.makeCertificate();
        }
        if (contestant.lead() == Program.AERON && !contestant.arguments().contains("link=udp")) {
            sandbox.start(
                    "Aeron driver",
                    Stream.of(programs.aeronDriver(), List.of(directory), contestant.arguments())
                            .flatMap(List::stream)
                            .toList());
        }
        for (int i = 0; i <= scenario.kind.followers; i++) {
            Program program = i == 0 ? contestant.lead() : contestant.follower();
            String role = i == 0 ? "lead" : "follow";
            List<String> command = new ArrayList<>(
                    List.of("taskset", "--cpu-list", scenario.defaultJvm ? machine.bothCpus() : machine.cpu(i, cores)));
            command.addAll(programs.command(program, scenario.defaultJvm));
            command.addAll(List.of(
                    "system=" + program.word(),
                    "role=" + role,
                    directory,
                    "prefix=" + sandbox.name() + "-",
                    "pattern=" + scenario.kind.pattern,
                    "size=" + scenario.size,
                    "hold=" + scenario.kind.holdMicros,
                    "layer=RING"));
            command.addAll(ports);
            command.addAll(scenario.arguments);
            command.addAll(contestant.arguments());
            Child worker = sandbox.start(program.word() + " " + role, command);
            workers.add(worker);
            if (program.isJvm()) {
                jvms.add(worker);
            }
            worker.tell((scenario.kind == Kind.COLD_FIRST ? "first " : "open ") + sandbox.name());
        }
    }

    void connect() throws IOException, InterruptedException {
        if (scenario.kind == Kind.COLD_FIRST) {
            return; // A greeting would be the first message.
        }
        for (Child worker : workers) {
            worker.answer();
        }
        greet();
    }

    /** Greets until every receiver has heard it, and returns how long the last one took. */
    private long greet() throws IOException, InterruptedException {
        long deadline = System.nanoTime() + Child.PATIENCE.toNanos();
        boolean leadHears = !scenario.kind.isPaced() && scenario.kind != Kind.STREAM;
        while (System.nanoTime() < deadline) {
            boolean heard = workers.getFirst().ask("greet")[0] > 0 || !leadHears;
            Thread.sleep(1);
            long nanos = 0;
            for (Child follower : followers()) {
                nanos = follower.ask("greet")[0];
                heard &= nanos > 0;
            }
            if (heard) {
                sandbox.noteFiles();
                return nanos;
            }
        }
        throw new IOException("the processes did not connect in " + Child.PATIENCE.toSeconds() + " s");
    }

    private List<Child> followers() {
        return workers.subList(1, workers.size());
    }

    /** Moves the processes, and runs bursts until the JIT has had enough messages and has fallen quiet. */
    void placeAndWarmUp(int newCores, Effort effort, boolean cold) throws IOException, InterruptedException {
        if (newCores != cores) {
            cores = newCores;
            for (Child follower : followers()) {
                follower.pin(machine.cpu(1, cores));
            }
        }
        if (scenario.kind == Kind.FIRST_MESSAGE) {
            for (int i = 0; i < WARM_OPENINGS && !jvms.isEmpty(); i++) {
                reopen();
            }
            return;
        }
        // No time would be enough to compile the path of large copies, and it hardly counts there.
        boolean brief = !cold || scenario.copiesMuch();
        double stretch = brief ? 0.25 : scenario.kind == Kind.PACED || scenario.kind == Kind.SLOW ? 2 : 1;
        // First, as it waits for the library's own warm-up.
        long compiled = compiledMillis();
        long allowed = (long) (effort.warmUpMillis() * stretch * 1e6);
        long deadline = System.nanoTime() + allowed;
        long latest = deadline + 2 * allowed;
        long messages = cold ? 0 : WARM_MESSAGES;
        int quiet = 0;
        do {
            messages += run(BURST_MILLIS, scenario.kind.warmUpPaceMicros).messages();
            samples();
            long before = compiled;
            compiled = compiledMillis();
            quiet = compiled == before ? quiet + 1 : 0;
            // No messages pass while a worker waits for its compiler.
            deadline = Math.min(latest, deadline + (compiled - before) * 1_000_000);
        } while (!jvms.isEmpty() && (messages < WARM_MESSAGES || quiet < QUIET_BURSTS) && System.nanoTime() < deadline);
        if (!brief && !jvms.isEmpty() && messages < WARM_MESSAGES / 2) {
            System.err.println(
                    "bench: only " + messages + " messages warmed up " + contestant.name() + "; is the machine busy?");
        }
    }

    private long compiledMillis() throws IOException, InterruptedException {
        long sum = 0;
        for (Child jvm : jvms) {
            sum += jvm.ask("compiled")[0];
        }
        return sum;
    }

    Map<Metric, Double> round(Effort effort) throws IOException, InterruptedException {
        if (scenario.kind == Kind.COLD_FIRST) {
            long sent = workers.getFirst().answer()[0];
            return Map.of(Metric.MEDIAN, (workers.getLast().answer()[0] - sent) / 1000.0);
        }
        if (scenario.kind == Kind.FIRST_MESSAGE) {
            if (jvms.isEmpty()) {
                // Otherwise each round would begin at the same point of native eCAL's registration period.
                Thread.sleep(ThreadLocalRandom.current().nextInt(REGISTRATION_PERIOD_MILLIS));
            }
            return Map.of(Metric.MEDIAN, reopen() / 1000.0);
        }
        Run run = run(scenario.kind.roundMillis(effort) * (scenario.copiesMuch() ? 3 : 1), scenario.kind.paceMicros);
        int skipped = scenario.kind == Kind.COLD ? COLD_MESSAGES_SKIPPED : 0;
        Latencies latencies = new Latencies(samples().stream()
                .map(all -> Arrays.copyOfRange(all, skipped, all.length))
                .toList());
        double messages = (double) run.messages();
        int legs = scenario.kind == Kind.ECHO ? 2 : 1;
        Map<Metric, Double> figures = new EnumMap<>(Metric.class);
        if (scenario.kind == Kind.STREAM) {
            figures.put(Metric.RATE, 1000 * messages / run.column(1).max().orElseThrow());
        } else if (scenario.kind == Kind.ALLOCATION) {
            figures.put(Metric.ALLOCATION, run.column(2).sum() / (2 * messages));
            figures.put(Metric.PROCESS_ALLOCATION, run.column(3).sum() / (2 * messages));
        } else {
            figures.put(Metric.MEDIAN, latencies.micros(50) / legs);
            figures.put(Metric.P99, latencies.micros(99) / legs);
        }
        if (scenario.kind.isPaced()) {
            figures.put(
                    Metric.CPU, Arrays.stream(run.loads()).sum() * run.answers().getFirst()[1] / messages / 1000);
            figures.put(Metric.LOAD, 100 * run.loads()[1]);
            figures.put(Metric.LOST, latencies.lostPercent());
        }
        return figures;
    }

    private long reopen() throws IOException, InterruptedException {
        topics++;
        for (Child worker : workers.reversed()) {
            worker.ask("open " + sandbox.name() + "-" + topics);
        }
        return greet();
    }

    private Run run(int millis, int paceMicros) throws IOException, InterruptedException {
        for (Child worker : workers.reversed()) {
            worker.tell("run " + millis + " " + paceMicros);
        }
        double[] loads = paceMicros > 0 ? loadsAmid(millis) : new double[0];
        List<long[]> answers = new ArrayList<>();
        try {
            for (Child worker : workers) {
                answers.add(worker.answer());
            }
        } catch (IOException e) {
            // A follower's failure is what leaves the lead waiting, so it is the better explanation.
            for (Child follower : followers()) {
                follower.answer(Duration.ZERO);
            }
            throw e;
        }
        Run run = new Run(answers, loads);
        if (run.column(0).distinct().count() != 1) {
            throw new IOException("the processes counted different numbers of messages: "
                    + run.column(0).boxed().toList());
        }
        return run;
    }

    /** Leaves out the first and last twelfth of a run, where the workers also handle commands. */
    private double[] loadsAmid(int millis) throws IOException, InterruptedException {
        Duration margin = Duration.ofMillis(millis).dividedBy(12);
        Thread.sleep(margin);
        long start = System.nanoTime();
        long[] before = cpuNanos();
        Thread.sleep(margin.multipliedBy(10));
        long[] after = cpuNanos();
        double elapsed = (double) (System.nanoTime() - start);
        return IntStream.range(0, after.length)
                .mapToDouble(i -> (after[i] - before[i]) / elapsed)
                .toArray();
    }

    private long[] cpuNanos() throws IOException {
        long[] nanos = new long[workers.size()];
        for (int i = 0; i < nanos.length; i++) {
            nanos[i] = Machine.cpuNanos(workers.get(i).pid());
        }
        return nanos;
    }

    private List<long[]> samples() throws IOException, InterruptedException {
        List<long[]> all = new ArrayList<>();
        for (Child worker : scenario.kind.isPaced() ? followers() : workers.subList(0, 1)) {
            worker.ask("samples");
            byte[] bytes = Files.readAllBytes(sandbox.directory.resolve("samples"));
            all.add(MemorySegment.ofArray(bytes).toArray(ValueLayout.JAVA_LONG_UNALIGNED));
        }
        return all;
    }

    /** Lets the workers begin to end, so that all teams do it at the same time. */
    void dismiss() {
        sandbox.noteFiles();
        workers.forEach(Child::endInput);
    }

    @Override
    public void close() {
        dismiss();
        sandbox.close();
    }
}
