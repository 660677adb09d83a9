package ecal.tests.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.NeedsWheel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Strikes with every {@link Fault} in a seeded order, and has the {@link Audit} check the promises after each. */
@NeedsWheel
@NeedsNamespaces
class LedgerTest {
    private static final boolean SOAK = Boolean.getBoolean("ecal.test.soak");
    private static final long SEED = Long.getLong("ecal.test.seed", 2);

    /** A publisher keeps the events of a departed reader for 90 s, so the first third of a run must outlast that. */
    private static final Duration SETTLED = Duration.ofMinutes(5);

    private final Random random = new Random(SEED);
    private final List<String> struck = new ArrayList<>();

    @Test
    @Tag("soak")
    @Timeout(value = 365, unit = TimeUnit.DAYS) // Each wait has a deadline of its own.
    void everyPromiseHoldsUnderEveryFault(@TempDir Path directory) throws IOException {
        Duration length = Duration.ofMinutes(Long.getLong("ecal.test.minutes", SOAK ? 10 : 0));
        long most = Long.getLong("ecal.test.faults", Long.MAX_VALUE);
        Footprint footprint = new Footprint();
        try (Cast cast = new Cast(directory, SEED)) {
            for (Role role : Role.values()) {
                cast.start(role);
            }
            awaitRecovery(cast);
            long end = System.nanoTime() + length.toNanos();
            do {
                for (Fault fault :
                        shuffledFaults().stream().limit(most - struck.size()).toList()) {
                    Role victim = fault.victims.get(random.nextInt(fault.victims.size()));
                    struck.add(fault + " of " + victim);
                    fault.strike(cast, victim);
                    awaitRecovery(cast);
                    if (SOAK) {
                        footprint.sample(
                                cast.process(Role.STEADY).pid(), Long.parseLong(cast.ask(Role.STEADY, "heap")));
                        IO.println(struck.size() + ": " + struck.getLast());
                    }
                }
            } while (end - System.nanoTime() > 0 && struck.size() < most);
            finish(cast);
            if (SOAK) {
                cast.audit.totals().forEach((what, count) -> IO.println("%-40s %9d".formatted(what, count)));
                IO.print(footprint.report());
            }
        }
        if (length.compareTo(SETTLED) >= 0) {
            assertThat(footprint.isFlat()).as("a flat footprint").isTrue();
        }
    }

    private List<Fault> shuffledFaults() {
        String only = System.getProperty("ecal.test.fault");
        List<Fault> faults = new ArrayList<>(only == null ? List.of(Fault.values()) : List.of(Fault.valueOf(only)));
        Collections.shuffle(faults, random);
        return faults;
    }

    private void awaitRecovery(Cast cast) {
        long since = System.nanoTime();
        List<String> open = awaitEmpty(() -> cast.audit.unsettled(since, cast.streams()));
        check(cast, cast.audit.findings(false));
        check(cast, open);
        check(
                cast,
                awaitEmpty(() -> Calls.ROLES.stream()
                        .map(role -> cast.ask(role, "calls since " + since))
                        .filter(obstacles -> !obstacles.isEmpty())
                        .toList()));
        check(cast, cast.complaints());
    }

    private void finish(Cast cast) {
        List<Role> java = List.of(Role.STEADY, Role.NEIGHBOUR, Role.REMOTE);
        java.forEach(role -> assertThat(cast.ask(role, "finish")).as("ok()").isEqualTo("true"));
        check(cast, awaitEmpty(() -> {
            java.forEach(role -> cast.ask(role, "drops"));
            return cast.audit.unaccounted(cast.streams());
        }));
        check(cast, cast.audit.findings(true));
        cast.stopRecorder(Duration.ZERO);
        check(cast, cast.audit.recordingFindings());
        assertThat(cast.audit.totals().get("sends owed to a recorder")).isPositive();
        assertThat(cast.audit.totals().get("sends that promised delivery to all"))
                .isPositive();
    }

    private void check(Cast cast, List<String> findings) {
        if (!findings.isEmpty()) {
            throw new AssertionError(
                    "With seed %d, after %s:%n%s%n%s".formatted(SEED, struck, String.join("\n", findings), cast));
        }
    }

    private static List<String> awaitEmpty(Supplier<List<String>> obstacles) {
        long deadline = System.nanoTime() + Child.PATIENCE.toNanos();
        List<String> open = obstacles.get();
        while (!open.isEmpty() && deadline - System.nanoTime() > 0) {
            Fault.last(Duration.ofMillis(100));
            open = obstacles.get();
        }
        return open;
    }
}
