package ecal.api.internal.discovery;

import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.RollCall;
import ecal.api.internal.registration.SampleFormat;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;

/** Decides what a node sends of its entities: changes in full, and in each round all, as briefly as its listeners allow. For the announcer. */
final class Rounds {
    /** A roll call of so many entities fits into one packet of any link. */
    private static final int SLICE = 64;

    private final Registry registry;
    private final long node;
    private final boolean replacing;
    private final LastWords lastWords;
    private final Deque<LocalEntity> rest = new ArrayDeque<>();

    /** With a {@code replacing} carrier, each send names every entity in full. */
    Rounds(Registry registry, long node, boolean replacing, Duration lastWordTime) {
        this.registry = registry;
        this.node = node;
        this.replacing = replacing;
        lastWords = new LastWords(lastWordTime);
    }

    /** Starts a round, and returns how many slices it has. */
    int begin() {
        synchronized (registry) {
            // One that was cut short by a busy machine goes on, or its last entities would never have their turn.
            if (rest.isEmpty()) {
                rest.addAll(registry.locals());
            }
        }
        return replacing ? 1 : Math.ceilDiv(rest.size(), SLICE);
    }

    boolean isUnderWay() {
        return !rest.isEmpty();
    }

    /** What has changed, and the round's next slice. */
    List<byte[]> nextSlice() {
        List<LocalEntity> slice = new ArrayList<>();
        while (!rest.isEmpty() && (replacing || slice.size() < SLICE)) {
            slice.add(rest.remove());
        }
        return collect(slice);
    }

    /** What has changed, and a whole round for a newcomer. */
    List<byte[]> everything() {
        synchronized (registry) {
            return collect(List.copyOf(registry.locals()));
        }
    }

    /** This node hears it all at once, whether or not a carrier loops it back. */
    List<byte[]> collect(List<LocalEntity> repeated) {
        synchronized (registry) {
            Outbox.Batch batch = registry.outbox.take();
            List<Announcement> withdrawn = batch.withdrawn().stream()
                    .map(last -> new Announcement(last, false))
                    .toList();
            withdrawn.forEach(registry::hearOwn);
            List<byte[]> samples = new ArrayList<>();
            (replacing ? lastWords.addedTo(withdrawn, System.nanoTime()) : withdrawn)
                    .forEach(last -> samples.add(SampleFormat.encode(last)));
            List<Long> present = new ArrayList<>();
            Collection<LocalEntity> due = new LinkedHashSet<>(replacing ? registry.locals() : repeated);
            due.addAll(batch.changed());
            for (LocalEntity entity : due) {
                if (registry.locals().contains(entity)) {
                    add(entity, batch, samples, present);
                }
            }
            List<Long> wanted = registry.gaps.takeWanted();
            if (!replacing && registry.knowsJavaNodes()) {
                for (int from = 0; from < Math.max(present.size(), wanted.size()); from += 2 * SLICE) {
                    samples.add(RollCall.encode(node, part(present, from), part(wanted, from)));
                }
            }
            return samples;
        }
    }

    private void add(LocalEntity entity, Outbox.Batch batch, List<byte[]> samples, List<Long> present) {
        Registration registration = entity.registration();
        registry.hearOwn(new Announcement(registration, true));
        boolean changed = batch.changed().contains(entity);
        OwnSamples.Sent last = registry.sent.last(registration);
        int copies = entity.takeCopies(batch.introduced().contains(entity));
        if (replacing) {
            copies = Math.max(copies, 1);
        } else if (!registry.mayHaveNativeListeners()) {
            boolean known = !changed
                    && last != null
                    && entity.role() != Role.PROCESS
                    && registration.equals(last.registration());
            copies = known ? 0 : Math.min(copies, 1);
        }
        if (copies > 0) {
            samples.addAll(Collections.nCopies(copies, registry.sent.send(entity, registration)));
            last = registry.sent.last(registration);
        }
        if (!changed && last != null && entity.role() != Role.PROCESS) {
            present.add(registration.id().number());
            present.add(last.fingerprint());
        }
    }

    private static List<Long> part(List<Long> numbers, int from) {
        return numbers.subList(Math.min(from, numbers.size()), Math.min(from + 2 * SLICE, numbers.size()));
    }
}
