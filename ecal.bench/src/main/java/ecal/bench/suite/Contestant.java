package ecal.bench.suite;

import java.util.List;

/** The programs at the two ends of a scenario, and arguments that add to or replace the scenario's. */
record Contestant(String name, Program lead, Program follower, List<String> arguments) {
    static Contestant of(String name, Program program) {
        return new Contestant(name, program, program, List.of());
    }

    Contestant with(String... more) {
        return new Contestant(name, lead, follower, List.of(more));
    }

    /** One that only ever polls needs a core for each end. */
    boolean runsOn(int cores) {
        return cores == 2 || (lead != Program.ICEORYX2 && lead != Program.AERON);
    }
}
