package ecal.bench.suite;

import ecal.bench.report.Chart;
import ecal.bench.report.Report;
import ecal.bench.report.Row;
import ecal.bench.report.Tables;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line of {@code ./run bench}. */
@Command(
        name = "bench",
        sortOptions = false,
        usageHelpWidth = 110,
        description = "Measures this library beside Aeron, iceoryx2, native eCAL and the machine's floor.")
public final class Bench implements Callable<Integer> {
    @Option(names = "--quick", description = "Fewer and shorter rounds: about ten minutes instead of thirty.")
    boolean quick;

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "NAME",
            completionCandidates = Names.class,
            description = "Scenarios to run: ${COMPLETION-CANDIDATES}.")
    List<String> only = new ArrayList<>();

    @Option(
            names = "--systems",
            split = ",",
            paramLabel = "NAME",
            description = "Systems to run: java, aeron, iceoryx2, native, floor.")
    List<Program> systems = new ArrayList<>();

    @Option(names = "--cores", paramLabel = "1|2", description = "Only this placement.")
    @Nullable
    Integer cores;

    @Option(
            names = "--cpus",
            split = ",",
            paramLabel = "N",
            description = "The two CPUs to use; by default the first two.")
    List<Integer> cpus = new ArrayList<>();

    @Option(names = "--round-ms", paramLabel = "MS", description = "The length of a round, up to 10000.")
    @Nullable
    Integer roundMillis;

    @Option(
            names = "--jvm",
            paramLabel = "FLAG",
            description = "A JVM flag for this library's workers, as --jvm=FLAG. Repeatable.")
    List<String> jvmFlags = new ArrayList<>();

    @Option(
            names = "--ecal-sdk",
            paramLabel = "DIR",
            defaultValue = "${env:ECAL_SDK}",
            description = "Where eCAL 6 is installed; by default ECAL_SDK, or else /usr/local, /usr or /opt/ecal.")
    @Nullable
    Path sdk;

    @Option(names = "--check", description = "Exit with 1 if a target is missed or a contestant did not run.")
    boolean check;

    @Option(names = "--json", description = "Print every round as JSON. The text then goes to standard error.")
    boolean json;

    @Option(names = "--markdown", description = "Print a Markdown table. The text then goes to standard error.")
    boolean markdown;

    @Option(names = "--chart", paramLabel = "FILE.svg", description = "Draw a chart.")
    @Nullable
    Path chart;

    @Option(
            names = "--from",
            paramLabel = "FILE.json",
            description = "Show what --json printed earlier instead of measuring.")
    @Nullable
    Path from;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    static final class Names implements Iterable<String> {
        static final List<String> ALL = Stream.concat(
                        Scenarios.all().stream().map(scenario -> scenario.name),
                        Stream.concat(RecordingRace.NAMES.stream(), Stream.of(CallRace.NAME, BridgeRace.NAME)))
                .toList();

        @Override
        public Iterator<String> iterator() {
            return ALL.iterator();
        }
    }

    private Bench() {}

    public static void main(String[] args) {
        System.exit(new CommandLine(new Bench())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(args));
    }

    @Override
    public Integer call() throws InterruptedException, URISyntaxException {
        try {
            checkArguments();
            PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
            PrintStream text = json || markdown ? new PrintStream(System.err, true, StandardCharsets.UTF_8) : out;
            Consumer<Row> show = row -> text.print(Tables.text(row));
            Report report = from == null ? measure(show) : Report.read(from);
            if (from != null) {
                report.rows().forEach(show);
            }
            text.print(report.summary());
            out.print(json ? report.json() : markdown ? Tables.markdown(report) : "");
            if (chart != null) {
                Files.writeString(chart, Chart.svg(report));
            }
            return check && !report.passes() ? 1 : 0;
        } catch (IOException | IllegalArgumentException e) {
            System.err.println("bench: " + (e instanceof NoSuchFileException ? "no such file: " : "") + e.getMessage());
            return 2;
        }
    }

    private void checkArguments() {
        only.forEach(name ->
                require(Names.ALL.contains(name), "there is no scenario " + name + "; choose from " + Names.ALL));
        require(!(json && markdown), "choose --json or --markdown; --from makes the table from the JSON");
        require(cores == null || cores == 1 || cores == 2, "--cores is 1 or 2");
        require(roundMillis == null || (roundMillis > 0 && roundMillis <= 10_000), "--round-ms is from 1 to 10000");
        require(
                chart == null || Files.isDirectory(chart.resolveSibling(".")),
                "the folder of " + chart + " does not exist");
        require(from != null || System.getProperty("os.name").equals("Linux"), "measuring needs Linux");
    }

    private static void require(boolean condition, String complaint) {
        if (!condition) {
            throw new IllegalArgumentException(complaint);
        }
    }

    private Report measure(Consumer<Row> show) throws IOException, InterruptedException, URISyntaxException {
        Machine machine = new Machine(cpus);
        Programs programs = new Programs(sdk, jvmFlags);
        Effort effort = quick ? Effort.QUICK : Effort.FULL;
        if (roundMillis != null) {
            effort = new Effort(effort.launches(), effort.rounds(), roundMillis, effort.warmUpMillis());
        }
        Set<Program> chosen = systems.isEmpty() ? Set.of(Program.values()) : Set.copyOf(systems);
        List<Row> rows = new ArrayList<>();
        for (Scenario scenario : Scenarios.all()) {
            if (only.isEmpty() || only.contains(scenario.name)) {
                Race race =
                        new Race(scenario, programs, machine, effort, cores == null ? List.of(2, 1) : List.of(cores));
                List<Row> more = race.run(chosen);
                more.forEach(show);
                rows.addAll(more);
            }
        }
        if ((only.isEmpty() || only.contains(CallRace.NAME)) && (cores == null || cores == 2)) {
            rows.add(CallRace.run(quick));
            show.accept(rows.getLast());
        }
        for (String name : RecordingRace.NAMES) {
            if ((only.isEmpty() || only.contains(name)) && (cores == null || cores == 2)) {
                List<Row> more = new RecordingRace(programs, quick, chosen.contains(Program.NATIVE)).run(name);
                more.forEach(show);
                rows.addAll(more);
            }
        }
        if ((only.isEmpty() || only.contains(BridgeRace.NAME)) && (cores == null || cores == 2)) {
            List<Row> more = new BridgeRace(programs, quick).run();
            more.forEach(show);
            rows.addAll(more);
        }
        require(!rows.isEmpty(), "these scenarios need two cores, or a program that is missing");
        return new Report(machine.describe(), rows);
    }
}
