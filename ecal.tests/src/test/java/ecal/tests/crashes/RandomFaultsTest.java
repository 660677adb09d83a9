package ecal.tests.crashes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import ecal.tests.crashes.Victim.Kind;
import ecal.tests.harness.Build;
import ecal.tests.harness.NeedsWheel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kills and stops at seeded moments; {@link Survivors} checks the traffic and the sends after each. */
@NeedsWheel
class RandomFaultsTest {
    private static final boolean SOAK = Boolean.getBoolean("ecal.test.soak");
    private static final long SEED = Long.getLong("ecal.test.seed", 2);
    private static final int SAMPLES = 60;
    /** A publisher keeps the events of a departed reader for 90 s, so the first third of a run must outlast that. */
    private static final Duration SETTLED = Duration.ofMinutes(5);

    @Test
    @Tag("soak")
    void survivorsCarryOnAndStayFlat(@TempDir Path directory) throws IOException {
        int faults = Integer.getInteger("ecal.test.faults", SOAK ? 1000 : 3);
        Duration length = Duration.ofMinutes(Long.getLong("ecal.test.minutes", SOAK ? 20 : 0));
        Footprint footprint = new Footprint();
        try (Survivors survivors = new Survivors(directory, SEED, false)) {
            survivors.startVictims();
            long start = System.nanoTime();
            for (int fault = 1; fault <= faults; fault++) {
                survivors.injectRandomFault();
                survivors.passTime(start + length.toNanos() / faults * fault);
                if (SOAK && fault % Math.max(1, faults / SAMPLES) == 0) {
                    footprint.sample();
                    IO.println("%d of %d faults after %d s, seed %d"
                            .formatted(
                                    fault,
                                    faults,
                                    Duration.ofNanos(System.nanoTime() - start).toSeconds(),
                                    SEED));
                }
            }
            if (SOAK) {
                IO.print(survivors.report() + footprint.report());
            }
        }
        if (length.compareTo(SETTLED) >= 0) {
            assertThat(footprint.isFlat()).as("a flat footprint").isTrue();
        } else if (SOAK) {
            IO.println("Growth fails only a run of " + SETTLED.toMinutes() + " minutes or more.");
        }
    }

    @Test
    void everyKindOfPeerReconnectsUnderTheSameProcessId(@TempDir Path directory) {
        assumeTrue(Build.requiresEverything() || Victim.canBeContained(), "PID namespaces cannot be made");
        try (Survivors survivors = new Survivors(directory, SEED, true)) {
            survivors.startVictims();
            for (Kind kind : Kind.values()) {
                // When these return from expiry, an old connection still has messages as the new one begins.
                survivors.stop(kind, kind == Kind.WHEEL_PUBLISHER || kind == Kind.JAVA_SUBSCRIBER);
                survivors.kill(kind);
            }
        }
    }
}
