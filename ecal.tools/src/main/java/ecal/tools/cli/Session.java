package ecal.tools.cli;

import ecal.api.Ecal;
import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;

/** A command's node, and the system as it sees it, without itself. */
public final class Session implements AutoCloseable {
    private static final Duration MARGIN = Duration.ofMillis(200);
    private static final Duration STEP = Duration.ofMillis(20);

    private final Ecal ecal;
    private final long started = System.nanoTime();

    public Session(Ecal ecal) {
        this.ecal = ecal;
    }

    public Ecal ecal() {
        return ecal;
    }

    /** The time in which every native node with our settings announces itself. */
    public Duration discoveryTime() {
        return ecal.configuration().registration().refresh().plus(MARGIN);
    }

    public boolean hasHeardEveryone() {
        return System.nanoTime() - started > discoveryTime().toNanos();
    }

    /** Ends the command quietly if it is told to stop meanwhile. */
    public void pause(Duration time) {
        if (ecal.awaitShutdown(time)) {
            throw Failure.quietEnd();
        }
    }

    /** Returns whether the condition came true in time. */
    public boolean await(Duration timeout, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start >= timeout.toNanos()) {
                return false;
            }
            pause(STEP);
        }
        return true;
    }

    /** One list of the snapshot, without this command's own entities. */
    public <E extends EntityInfo> List<E> others(Function<Snapshot, List<E>> kind) {
        return kind.apply(ecal.monitoring().snapshot()).stream()
                .filter(entity -> !isOwn(ecal, entity))
                .toList();
    }

    /** Whether an entity belongs to a command's own node. */
    public static boolean isOwn(Ecal ecal, EntityInfo entity) {
        return entity.id().processId() == ProcessHandle.current().pid()
                && entity.id().hostName().equals(ecal.hostName())
                && entity.unitName().equals(ecal.unitName());
    }

    /** Those of {@link #others} that have a name. */
    public <E extends EntityInfo> List<E> named(String name, Function<Snapshot, List<E>> kind) {
        return others(kind).stream()
                .filter(entity -> entity.name().equals(name))
                .toList();
    }

    /** Like {@link #named}, but ends the command if there is none. */
    public <E extends EntityInfo> List<E> require(String what, String name, Function<Snapshot, List<E>> kind) {
        List<E> known = others(kind);
        Optional<String> absence = absence(what, name, name::equals, known);
        if (absence.isPresent()) {
            throw new Failure(Failure.NOT_FOUND, absence.get());
        }
        return known.stream().filter(entity -> entity.name().equals(name)).toList();
    }

    /** A sentence that says so if none of {@link #others} has the name. */
    public <E extends EntityInfo> Optional<String> absence(String what, String name, Function<Snapshot, List<E>> kind) {
        return absence(what, name, name::equals, others(kind));
    }

    /** Judges and suggests from one list: a later look could suggest the very name that is said to be missing. */
    public static Optional<String> absence(
            String what, String name, Predicate<String> matches, List<? extends EntityInfo> known) {
        List<String> names = known.stream().map(EntityInfo::name).toList();
        return names.stream().anyMatch(matches)
                ? Optional.empty()
                : Optional.of(Names.missing(what, name, names.stream()));
    }

    public boolean isOnThisHost(EntityInfo entity) {
        return entity.id().hostName().equals(ecal.hostName());
    }

    @Override
    public void close() {
        ecal.close();
    }
}
