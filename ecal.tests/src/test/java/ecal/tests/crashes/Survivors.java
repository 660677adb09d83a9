package ecal.tests.crashes;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.tests.crashes.Victim.Kind;
import ecal.tests.harness.Child;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Two nodes in this JVM among one victim of each kind. One node publishes to the other and to the subscribing victims;
 * the other also receives from the publishing victims. A victim uses all its routes at once, so a fault hits them all.
 */
final class Survivors implements AutoCloseable {
    private static final Duration EXPIRY = Duration.ofSeconds(2);

    private final Nodes nodes = new Nodes();
    private final Sandbox sandbox = nodes.sandbox()
            .withRefresh(Duration.ofMillis(100))
            .with("registration.registration_timeout", EXPIRY.toMillis());
    private final String prefix = sandbox.topic("crashes");
    private final Map<Kind, Victim> victims = new EnumMap<>(Kind.class);
    private final Map<Kind, Receivers> fromVictims = new EnumMap<>(Kind.class);
    private final Map<String, Integer> faults = new TreeMap<>();
    private final Path settings;

    private final Random random;
    private final Senders senders;
    private final Receivers witness;

    /** The victims have process id 1 after every restart. */
    Survivors(Path directory, long seed) {
        settings = sandbox.writeYaml(directory).getParent();
        random = new Random(seed);
        senders = new Senders(nodes.start("sender", _ -> sandbox.configuration()), prefix, seed);
        Ecal receiver = nodes.start("witness", _ -> sandbox.configuration());
        witness = new Receivers(receiver, prefix, List.of(Route.values()), Duration.ZERO);
        for (Kind kind : List.of(Kind.JAVA_PUBLISHER, Kind.WHEEL_PUBLISHER)) {
            fromVictims.put(kind, new Receivers(receiver, prefix + kind, kind.routes(), Duration.ZERO));
        }
    }

    void startVictims() {
        Stream.of(Kind.values()).forEach(this::start);
        awaitTraffic();
    }

    void kill(Kind kind) {
        Victim victim = victims.remove(kind);

        awaitRandomMoment();
        victim.close();
        faults.merge("SIGKILL " + kind, 1, Integer::sum);
        start(kind);
        awaitTrafficExcept(List.of(kind));
        assertThat(victims.get(kind).awaitProcessId()).isOne();
        awaitTraffic();
    }

    /** Stops a victim until all others have been seen to carry on, and perhaps until they have given it up. */
    void stop(Kind kind, boolean untilExpired) {
        awaitRandomMoment();
        victims.get(kind).signal("STOP");
        faults.merge("SIGSTOP " + kind + (untilExpired ? " until expired" : ""), 1, Integer::sum);
        if (untilExpired) {
            passTime(System.nanoTime() + EXPIRY.plusMillis(300).toNanos());
        }
        awaitTrafficExcept(List.of(kind));
        victims.get(kind).signal("CONT");
        awaitTraffic();
    }

    /** Lets the traffic run until a value of {@link System#nanoTime()}. */
    private void passTime(long until) {
        while (until - System.nanoTime() > 0) {
            LockSupport.parkNanos(until - System.nanoTime());
        }
    }

    @Override
    public void close() {
        try (nodes) {
            victims.values().forEach(Victim::close);
            // The files of a killed publisher vanish here, which a subscriber may report before it expires.
            // A killed native subscriber and its successor are two processes with one id for as long.
            assertThat(nodes.takeProblems())
                    .allMatch(
                            problem -> String.valueOf(problem.getMessage())
                                    .matches(
                                            "(?s)(Cannot read from publisher|Subscriber .* does not open|The publisher .* several native processes).*"));
        }
    }

    private void start(Kind kind) {
        victims.put(kind, new Victim(kind, sandbox, settings, kind.publishes ? prefix + kind : prefix, true));
    }

    private void awaitRandomMoment() {
        passTime(System.nanoTime() + random.nextLong(Duration.ofMillis(20).toNanos()));
    }

    private void awaitTraffic() {
        awaitTrafficExcept(List.of());
    }

    /** Waits until every route has carried a message that was made after this call began. */
    private void awaitTrafficExcept(List<Kind> absent) {
        long since = System.nanoTime();
        awaitNewer("the witness", witness::tally, since);
        victims.forEach((kind, victim) -> {
            if (!absent.contains(kind)) {
                awaitNewer(victim, () -> tallyOf(kind), since);
            }
        });
        assertThat(senders.failures()).as("sends that threw").isEmpty();
        senders.longest()
                .forEach((route, time) -> assertThat(time)
                        .as("the longest send on %s", route)
                        .isLessThan(route.sendBound().plus(Route.SCHEDULING)));
    }

    private void awaitNewer(Object peer, Supplier<Tally> source, long since) {
        Tally tally = source.get();
        while (tally.time() < since && System.nanoTime() - since < Child.PATIENCE.toNanos()) {
            passTime(System.nanoTime() + Duration.ofMillis(15).toNanos());
            tally = source.get();
        }
        assertThat(tally.wrong())
                .as("wrong messages after %s with %s", faults, peer)
                .isZero();
        assertThat(tally.time())
                .as("the newest message on %s after %s with %s", tally.stalest(), faults, peer)
                .isGreaterThanOrEqualTo(since);
    }

    private Tally tallyOf(Kind kind) {
        return kind.publishes
                ? fromVictims.get(kind).tally()
                : victims.get(kind).tally();
    }
}
