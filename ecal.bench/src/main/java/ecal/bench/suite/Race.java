package ecal.bench.suite;

import ecal.bench.report.Metric;
import ecal.bench.report.Row;
import ecal.bench.report.Series;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs one scenario. The contestants take turns, so that other load on the machine meets them all. */
final class Race {
    private final Scenario scenario;
    private final Programs programs;
    private final Machine machine;
    private final Effort effort;
    private final List<Integer> placements;
    private final List<Entry> entries;

    /** A contestant's results. After a problem it takes no further part, and the others carry on. */
    private static final class Entry {
        final Contestant contestant;
        final Map<Integer, Map<Metric, List<Double>>> figures = new HashMap<>();

        @Nullable
        String problem;

        @Nullable
        Team team;

        Entry(Contestant contestant) {
            this.contestant = contestant;
        }

        Map<Metric, List<Double>> on(int cores) {
            return figures.computeIfAbsent(cores, _ -> new EnumMap<>(Metric.class));
        }

        void attempt(Step step) throws InterruptedException {
            try {
                if (team != null) {
                    step.take(team);
                }
            } catch (IOException e) {
                problem = "failed: " + e.getMessage();
                figures.clear();
                leave();
            }
        }

        void leave() {
            if (team != null) {
                team.close();
                team = null;
            }
        }
    }

    private interface Step {
        void take(Team team) throws IOException, InterruptedException;
    }

    Race(Scenario scenario, Programs programs, Machine machine, Effort effort, List<Integer> cores) {
        this.scenario = scenario;
        this.programs = programs;
        this.machine = machine;
        this.effort = effort;
        placements =
                scenario.placements.keySet().stream().filter(cores::contains).toList();
        entries = scenario.contestants.stream().map(Entry::new).toList();
    }

    List<Row> run(Set<Program> chosen) throws IOException, InterruptedException {
        if (placements.isEmpty()) {
            return List.of();
        }
        for (Entry entry : entries) {
            entry.problem = chosen.contains(entry.contestant.lead())
                    ? programs.prepare(entry.contestant.lead()).orElse(null)
                    : "left out";
            if (entry.problem == null) {
                entry.problem = programs.prepare(entry.contestant.follower()).orElse(null);
            }
        }
        for (int i = 0; i < scenario.kind.launches(effort); i++) {
            try {
                if (scenario.kind.needsFreshProcesses()) {
                    measureFromTheStart(i % 2 == 0 ? entries : entries.reversed());
                } else {
                    launch(entries);
                    measure();
                }
            } finally {
                entries.stream()
                        .map(entry -> entry.team)
                        .filter(Objects::nonNull)
                        .forEach(Team::dismiss);
                entries.forEach(Entry::leave);
            }
        }
        return placements.stream().map(this::row).toList();
    }

    private void launch(List<Entry> starting) throws IOException, InterruptedException {
        for (Entry entry : starting) {
            if (entry.problem == null) {
                entry.team = new Team(scenario, entry.contestant, machine);
                entry.attempt(team -> team.start(programs));
            }
        }
        for (Entry entry : starting) {
            entry.attempt(Team::connect);
        }
    }

    /** One at a time, as waiting for a turn would be a warm-up. */
    private void measureFromTheStart(List<Entry> order) throws IOException, InterruptedException {
        for (Entry entry : order) {
            launch(List.of(entry));
            takeTurn(entry, 2);
            entry.leave();
        }
    }

    private void measure() throws InterruptedException {
        for (int cores : placements) {
            List<Entry> running = runningOn(cores);
            for (Entry entry : running) {
                entry.attempt(team -> team.placeAndWarmUp(cores, effort, cores == placements.getFirst()));
            }
            for (int round = 0; round < scenario.kind.rounds(effort); round++) {
                for (Entry entry : round % 2 == 0 ? running : running.reversed()) {
                    takeTurn(entry, cores);
                }
            }
        }
    }

    private void takeTurn(Entry entry, int cores) throws InterruptedException {
        entry.attempt(team -> team.round(effort)
                .forEach((metric, value) -> entry.on(cores)
                        .computeIfAbsent(metric, _ -> new ArrayList<>())
                        .add(value)));
    }

    private List<Entry> runningOn(int cores) {
        return entries.stream().filter(entry -> entry.contestant.runsOn(cores)).toList();
    }

    private Row row(int cores) {
        List<Series> series = runningOn(cores).stream()
                .map(entry -> new Series(entry.contestant.name(), entry.on(cores), entry.problem))
                .toList();
        return Row.judge(
                scenario.name, scenario.title, cores, series, Objects.requireNonNull(scenario.placements.get(cores)));
    }
}
