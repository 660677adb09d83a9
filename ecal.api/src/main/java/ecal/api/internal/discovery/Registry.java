package ecal.api.internal.discovery;

import ecal.api.config.CommunicationMode;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.Headline;
import ecal.api.internal.registration.ProcessRegistration;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.runtime.NodeIdentity;
import ecal.api.internal.runtime.NodeRuntime;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Matches this node's entities with their peers. Its monitor is the registry lock, which guards all connection state
 * and under which no user code runs.
 */
public final class Registry {
    /** To wake later than this means that the process was paused, which says nothing about its peers. */
    private static final long LONGEST_DELAY_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** A native entity whose process is still heard outlasts so many expiries, since its registrations are then only being lost. */
    private static final int REPRIEVES = 2;

    /** Stands for the bytes of this node's own registrations, which are not encoded for the table. */
    private static final ByteBuffer NO_SAMPLE = ByteBuffer.allocate(0);

    private final NodeRuntime runtime;
    private final PeerTable peers;
    final Outbox outbox = new Outbox();
    final OwnSamples sent = new OwnSamples();
    final Gaps gaps;
    private final Set<LocalEntity> locals = new LinkedHashSet<>();
    private final Map<String, List<LocalEntity>> localsByName = new HashMap<>();
    private final Set<LocalEntity> connecting = new LinkedHashSet<>();
    private @Nullable BiConsumer<KnownEntity, Boolean> watcher;
    private long expectedWake = System.nanoTime();

    /** The monotonic clock without this is the one on which peers expire. */
    private long pausedNanos = expectedWake;

    private long awakeAtLastLook;
    private long nativeListenersUntil;

    private Runnable onEcal5 = () -> {};

    public Registry(NodeRuntime runtime) {
        this.runtime = runtime;
        peers = new PeerTable(runtime.configuration().limits().entities());
        long refresh = runtime.configuration().registration().refresh().toNanos();
        gaps = new Gaps(runtime.configuration().limits().entities(), 2 * refresh);
    }

    /** Connects the entity to the peers known so far, and announces it. */
    public synchronized void add(LocalEntity entity) {
        locals.add(entity);
        gaps.count(entity, 1);
        localsByName.computeIfAbsent(entity.name(), _ -> new ArrayList<>()).add(entity);
        for (KnownEntity peer : peers.named(entity.name())) {
            if (matches(entity, peer.registration)) {
                entity.onPeer(peer.registration, peer.source);
            }
        }
        outbox.introduce(entity);
    }

    /** Withdraws the entity. Idempotent. */
    public synchronized void remove(LocalEntity entity) {
        if (locals.remove(entity)) {
            localsByName.computeIfPresent(entity.name(), (_, named) -> {
                named.remove(entity);
                return named.isEmpty() ? null : named;
            });
            connecting.remove(entity);
            gaps.count(entity, -1);
            Registration last = entity.registration();
            sent.forget(last);
            outbox.withdraw(last);
        }
    }

    /** Has the entity announced soon. Takes no registry lock, so a sending thread may call it. */
    public void announce(LocalEntity entity) {
        outbox.announce(entity);
    }

    /** Has everything announced soon, for a node that has just come into reach. Takes no registry lock. */
    public void welcome() {
        outbox.welcome();
    }

    /** Has the entity tidied within a tenth of a second. Takes no registry lock. */
    public void tidySoon(LocalEntity entity) {
        outbox.tidySoon(entity);
    }

    /** Has the entity polled until its connections are made. */
    public synchronized void watch(LocalEntity entity) {
        connecting.add(entity);
        outbox.hurry();
    }

    /** Whether another entity has the same role and name as this one, which has the given id. */
    public synchronized boolean knowsRival(LocalEntity entity, EntityId id) {
        for (KnownEntity peer : peers.named(entity.name())) {
            if (peer.registration.role() == entity.role()
                    && !peer.registration.id().equals(id)) {
                return true;
            }
        }
        return false;
    }

    /** From now on, keeps registrations as they arrive and tells the watcher, under the lock, of entities that come (true) and go. */
    public synchronized void monitor(BiConsumer<KnownEntity, Boolean> newWatcher) {
        watcher = newWatcher;
        gaps.needAll();
        outbox.wake();
    }

    /** Waits for the entities that {@link #monitor} has asked for. An interrupt ends that, and stays set. */
    public synchronized void awaitAsked(long deadline) {
        try {
            while (gaps.hasUnknown() && deadline - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    /** Whether the table has every entity that this node has heard of. */
    public synchronized boolean isComplete() {
        return gaps.isEmpty(awakeNow());
    }

    /** Every entity in the table, this node's included. */
    public synchronized List<KnownEntity> known() {
        return List.copyOf(peers.all());
    }

    /** Under the lock. */
    Set<LocalEntity> locals() {
        return locals;
    }

    synchronized void hearOwn(Announcement announcement) {
        apply(announcement, null, NO_SAMPLE, 0);
    }

    synchronized void hearOwnAgain(Registration unchanged) {
        tellMatches(unchanged, entity -> entity.onPeer(unchanged, null));
    }

    synchronized boolean knowsJavaNodes() {
        return !peers.javaNodes().isEmpty();
    }

    synchronized boolean knowsJavaNode(long node) {
        return peers.javaNodes().contains(node);
    }

    /** Native nodes that were there before this one are heard within a period or two. */
    synchronized boolean isYoung() {
        return awakeNow() < 2 * runtime.configuration().registration().refresh().toNanos();
    }

    synchronized boolean hasNativeListeners() {
        return awakeNow() < nativeListenersUntil;
    }

    synchronized boolean wantsRepeats() {
        return gaps.hasWanted();
    }

    /** Looks at the entities that are connecting. */
    synchronized void poll() {
        for (LocalEntity entity : List.copyOf(connecting)) {
            if (!entity.poll()) {
                connecting.remove(entity);
            }
        }
    }

    /** Forgets the peers that have been silent for too long. */
    synchronized void expire(long now) {
        awakeAtLastLook = awakeNanos(now);
        pausedNanos = now - awakeAtLastLook;
        expectedWake = now;
        for (KnownEntity entry : peers.expired(awakeAtLastLook)) {
            KnownEntity process = entry.registration.origin().isJava() ? null : peers.processOf(entry.registration);
            if (process != null
                    && process.expiry - awakeAtLastLook > timeoutNanos() / 2
                    && entry.reprieves++ < REPRIEVES) {
                entry.expiry = process.expiry;
            } else if (isHeardFrom(entry.registration)) {
                entry.expiry = awakeAtLastLook + timeoutNanos() / 2;
            } else {
                forget(entry, entity -> entity.onPeerSilent(entry.registration));
            }
        }
    }

    private boolean isHeardFrom(Registration peer) {
        return localsByName.getOrDefault(peer.name(), List.of()).stream()
                .anyMatch(entity -> matches(entity, peer) && entity.hearsFrom(peer));
    }

    /** Takes the time at which discovery has other work, and returns when it is to wake. */
    synchronized long planWake(long now, long latest) {
        expectedWake = now + Math.min(latest - now, peers.earliestExpiry() - awakeNanos(now));
        return expectedWake;
    }

    synchronized boolean isConnecting() {
        return !connecting.isEmpty();
    }

    synchronized void tidy(long now, boolean all) {
        gaps.tidy(awakeAtLastLook);
        Set<LocalEntity> asking = outbox.takeUntidy();
        for (LocalEntity entity : all ? locals : asking) {
            if (locals.contains(entity)) {
                entity.tidy(now);
            }
        }
    }

    private long awakeNanos(long now) {
        return now - Math.max(0, now - expectedWake - LONGEST_DELAY_NANOS) - pausedNanos;
    }

    /** Runs an action, which must not block, at each registration of a process that may have eCAL 5. */
    public synchronized void onEcal5(Runnable action) {
        onEcal5 = action;
    }

    private boolean isInReach(Registration peer, boolean overLink) {
        NodeIdentity identity = runtime.identity();
        return !identity.isSameNode(peer)
                && (overLink
                        || runtime.configuration().mode() == CommunicationMode.NETWORK
                        || identity.isSameHost(peer)
                        || identity.isSameDomain(peer));
    }

    private boolean matches(LocalEntity entity, Registration peer) {
        boolean sameProcess = peer.id().processId() == runtime.processId()
                && runtime.identity().isSameHost(peer);
        return entity.role().pairsWith(peer.role())
                && (!sameProcess || runtime.configuration().registration().loopback());
    }

    /** Under the lock. */
    long awakeNow() {
        return Math.max(awakeAtLastLook, awakeNanos(System.nanoTime()));
    }

    private long timeoutNanos() {
        // The nodes of a lockstep system never die unannounced, and may be kept from announcing for long.
        return runtime.lockstep() != null
                ? Long.MAX_VALUE / 4
                : runtime.configuration().registration().timeout().toNanos();
    }

    /** Whether a registration need not be read. */
    synchronized boolean passesOver(Headline sample) {
        if (gaps.needs(sample.topic())
                || peers.withNumber(sample.number()) != null
                || sent.entity(sample.number()) != null) {
            return false;
        }
        if (sample.present()) {
            gaps.noteUnknown(sample.number(), sample.topic(), awakeNow());
        } else {
            gaps.noteHeard(sample.number());
        }
        return true;
    }

    /** A sample that was heard before is not read again. */
    synchronized boolean isRepetition(long fingerprint, @Nullable InetAddress source) {
        KnownEntity known = peers.withFingerprint(fingerprint);
        if (known == null || lacksSample(known) || !Objects.equals(source, known.source)) {
            return sent.includes(fingerprint);
        }
        noteListener(known.registration);
        renew(known);
        tell(known, false);
        return true;
    }

    /** A roll call names an entity. Under the lock. */
    void notePresent(long now, long number, long fingerprint, long topic) {
        KnownEntity known = peers.withNumber(number);
        if (known == null) {
            gaps.noteUnknown(number, topic, now);
            return;
        }
        long sinceHeard = now + timeoutNanos() - known.expiry;
        if (known.fingerprint != fingerprint || lacksSample(known)) {
            known.expiry = Math.max(known.expiry, now + timeoutNanos());
            gaps.want(number);
        } else if (!known.own
                && sinceHeard > runtime.configuration().registration().refresh().toNanos() / 2) {
            renew(known);
            tell(known, false);
        }
    }

    synchronized void take(
            Announcement announcement,
            @Nullable InetAddress source,
            ByteBuffer sample,
            long fingerprint,
            boolean overLink) {
        Registration peer = announcement.registration();
        noteListener(peer);
        gaps.noteHeard(peer.id().number());
        notifyAll();
        if (isInReach(peer, overLink)) {
            apply(announcement, source, sample, fingerprint);
        }
    }

    private boolean lacksSample(KnownEntity known) {
        return watcher != null && known.sample == null && peers.mayKeep(known.size);
    }

    private void renew(KnownEntity entry) {
        entry.expiry = entry.own ? Long.MAX_VALUE : awakeNow() + timeoutNanos();
        entry.reprieves = 0;
    }

    private void noteListener(Registration peer) {
        if (!peer.origin().isJava()) {
            nativeListenersUntil = awakeNow() + timeoutNanos();
        }
    }

    private void apply(Announcement announcement, @Nullable InetAddress source, ByteBuffer sample, long fingerprint) {
        Registration peer = announcement.registration();
        KnownEntity known = peers.get(peer);
        boolean same = known != null
                && known.registration.role() == peer.role()
                && known.registration.name().equals(peer.name());
        if (known != null && !(same && announcement.present())) {
            forget(known, entity -> entity.onPeerGone(same ? peer : known.registration));
        } else if (known == null && !announcement.present()) {
            tellMatches(peer, entity -> entity.onSilentPeerGone(peer));
        }
        if (announcement.present()) {
            remember(
                    new KnownEntity(
                            peer,
                            source,
                            sample.remaining(),
                            fingerprint,
                            runtime.identity().isSameNode(peer)),
                    sample,
                    !same);
        }
    }

    private void remember(KnownEntity entry, ByteBuffer sample, boolean isNew) {
        Registration peer = entry.registration;
        renew(entry);
        if (!entry.own && lacksSample(entry)) {
            entry.sample = new byte[sample.remaining()];
            sample.get(sample.position(), entry.sample);
        }
        if (!entry.own && !peers.hasRoomFor(entry, false) && !(isNeeded(peer) && peers.hasRoomFor(entry, true))) {
            gaps.noteFull(awakeNow());
            runtime.report(new EcalException("Ignored a new entity, because the table of peers is full: raise "
                    + "java.limits.entities, or the heap, of which registrations may take an eighth"));
            return;
        }
        peers.put(entry);
        if (isNew && watcher != null) {
            watcher.accept(entry, true);
        }
        if (isNew && !entry.own && peer.role() == Role.PROCESS) {
            outbox.welcome();
        }
        tell(entry, isNew);
    }

    /** A Java node's roll calls count only while its process is in the table. */
    private boolean isNeeded(Registration peer) {
        return (peer.role() == Role.PROCESS && peer.origin().isJava())
                || localsByName.getOrDefault(peer.name(), List.of()).stream().anyMatch(entity -> matches(entity, peer));
    }

    private void tell(KnownEntity entry, boolean isNew) {
        if (entry.registration instanceof ProcessRegistration process && process.mayBeEcal5()) {
            onEcal5.run();
        }
        tellMatches(entry.registration, entity -> {
            entity.onPeer(entry.registration, entry.source);
            if (isNew) {
                outbox.introduce(entity);
            }
        });
    }

    /** The entry goes last, so that its expiry repeats what a failure has left undone. */
    private void forget(KnownEntity entry, Consumer<LocalEntity> farewell) {
        tellMatches(entry.registration, farewell);
        peers.remove(entry);
        if (watcher != null) {
            watcher.accept(entry, false);
        }
    }

    private void tellMatches(Registration peer, Consumer<LocalEntity> news) {
        for (LocalEntity entity : localsByName.getOrDefault(peer.name(), List.of())) {
            if (matches(entity, peer)) {
                news.accept(entity);
            }
        }
    }
}
