package ecal.api.internal.discovery;

import ecal.api.config.CommunicationMode;
import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.RollCall;
import ecal.api.internal.registration.SampleFormat;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.RegistrationCarrier;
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
    private static final int SLICE = 56;

    /** A bundle fits into a packet of Ethernet, or into a sixth of the smallest usual socket buffer. */
    private static final int NETWORK_BUNDLE = 1400;

    private static final int LOCAL_BUNDLE = 32 * 1024;

    /** So many entities are announced in case a native node listens that was not heard yet. The others wait until it is. */
    private static final int FIRST_WORDS = 32;

    private final Registry registry;
    private final int bundleBytes;
    private final long node;
    private final boolean replacing;
    private final boolean linking;
    private final LastWords lastWords;
    private final Deque<LocalEntity> rest = new ArrayDeque<>();
    private int firstWords;

    /** With a {@code replacing} carrier, each send names every entity in full. */
    Rounds(NodeRuntime runtime, Registry registry, boolean replacing) {
        this.registry = registry;
        node = runtime.identity().origin().node();
        bundleBytes = runtime.configuration().mode() == CommunicationMode.LOCAL ? LOCAL_BUNDLE : NETWORK_BUNDLE;
        this.replacing = replacing;
        linking = runtime.identity().origin().address().port() != 0;
        registry.gaps.canAsk = !replacing && runtime.lockstep() == null;
        lastWords = new LastWords(
                RegistrationCarrier.lastWordTime(runtime.configuration().registration()));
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
        return collect(slice, slice);
    }

    /** What has changed, and a whole round for a newcomer. A Java one asks for what it needs. */
    List<byte[]> everything() {
        synchronized (registry) {
            List<LocalEntity> all = List.copyOf(registry.locals());
            return collect(
                    isInFull()
                            ? all
                            : all.stream()
                                    .filter(entity -> entity.role() == Role.PROCESS)
                                    .toList(),
                    all);
        }
    }

    List<byte[]> changes() {
        return collect(List.of(), List.of());
    }

    /** This node hears it all at once, whether or not a carrier loops it back. */
    private List<byte[]> collect(List<LocalEntity> repeated, List<LocalEntity> named) {
        synchronized (registry) {
            Outbox.Batch batch = registry.outbox.take();
            List<Announcement> withdrawn = batch.withdrawn().stream()
                    .map(last -> new Announcement(last, false))
                    .toList();
            withdrawn.forEach(registry::hearOwn);
            Bundler samples = new Bundler(node, bundleBytes);
            for (Announcement last : replacing ? lastWords.addedTo(withdrawn, System.nanoTime()) : withdrawn) {
                if (isInFull() || registry.isYoung()) {
                    samples.addAlone(SampleFormat.encode(last), 1);
                } else {
                    samples.add(SampleFormat.encode(last));
                }
            }

            Collection<LocalEntity> due = new LinkedHashSet<>(replacing ? registry.locals() : repeated);
            due.addAll(batch.changed());
            for (LocalEntity entity : due) {
                if (registry.locals().contains(entity)) {
                    add(entity, batch, samples);
                }
            }
            List<Long> wanted = registry.gaps.takeWanted();
            if ((!replacing || linking) && registry.knowsJavaNodes()) {
                List<Long> present = presentOf(named);
                int most = bundleBytes / Long.BYTES / 3 * 3;
                for (int from = 0; from < Math.max(present.size(), wanted.size()); from += most) {
                    samples.addAlone(RollCall.encode(node, part(present, from, most), part(wanted, from, most)), 1);
                }
            }
            return samples.finish();
        }
    }

    private void add(LocalEntity entity, Outbox.Batch batch, Bundler samples) {
        Registration registration = entity.registration();
        OwnSamples.Sent last = registry.sent.last(entity);
        boolean changed = last == null || batch.changed().contains(entity) || !registration.equals(last.registration());
        if (changed) {
            registry.hearOwn(new Announcement(registration, true));
        } else {
            registry.hearOwnAgain(registration);
        }
        int copies =
                Math.max(replacing ? 1 : 0, entity.takeCopies(batch.introduced().contains(entity)));
        if (copies == 0) {
            return;
        }
        boolean isFirstWord = last == null && registry.isYoung() && firstWords++ < FIRST_WORDS;
        if (isInFull() || (isFirstWord && !(registration instanceof TopicRegistration))) {
            samples.addAlone(registry.sent.send(entity, registration), copies);
        } else if (isFirstWord || entity.role() == Role.PROCESS) {
            // Whoever listens learns of it, and gets more once heard in turn.
            samples.addAlone(registry.sent.send(entity, registration), 1);
        } else if (changed) {
            samples.add(registry.sent.send(entity, registration));
        }
    }

    private List<Long> presentOf(List<LocalEntity> entities) {
        List<Long> present = new ArrayList<>();
        for (LocalEntity entity : entities) {
            OwnSamples.Sent last = registry.sent.last(entity);
            if (last != null && entity.role() != Role.PROCESS) {
                Collections.addAll(present, last.registration().id().number(), last.fingerprint(), last.topic());
            }
        }
        return present;
    }

    private boolean isInFull() {
        return replacing || registry.hasNativeListeners();
    }

    private static List<Long> part(List<Long> numbers, int from, int most) {
        return numbers.subList(Math.min(from, numbers.size()), Math.min(from + most, numbers.size()));
    }
}
