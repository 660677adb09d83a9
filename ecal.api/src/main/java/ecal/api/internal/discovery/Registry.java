package ecal.api.internal.discovery;

import ecal.api.config.CommunicationMode;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.ProcessRegistration;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.SampleFormat;
import ecal.api.internal.runtime.NodeIdentity;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.MalformedException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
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

    /** Stands for the bytes of this node's own registrations, which are not encoded for the table. */
    private static final ByteBuffer NO_SAMPLE = ByteBuffer.allocate(0);

    private final NodeRuntime runtime;
    private final PeerTable peers;
    final Outbox outbox = new Outbox();
    private final Set<LocalEntity> locals = new LinkedHashSet<>();
    private final Map<String, List<LocalEntity>> localsByName = new HashMap<>();
    private final Set<LocalEntity> connecting = new LinkedHashSet<>();
    private @Nullable BiConsumer<KnownEntity, Boolean> watcher;
    private long expectedWake = System.nanoTime();

    /** The monotonic clock without this is the one on which peers expire. */
    private long pausedNanos = expectedWake;

    private long awakeAtLastLook;
    private Runnable onEcal5 = () -> {};

    public Registry(NodeRuntime runtime) {
        this.runtime = runtime;
        peers = new PeerTable(runtime.configuration().limits().entities());
    }

    /** Connects the entity to the peers known so far, and announces it. */
    public synchronized void add(LocalEntity entity) {
        locals.add(entity);
        localsByName.computeIfAbsent(entity.name(), _ -> new ArrayList<>()).add(entity);
        for (KnownEntity peer : peers.named(entity.name())) {
            if (matches(entity, peer.registration())) {
                entity.onPeer(peer.registration(), peer.source());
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
            outbox.withdraw(entity.registration());
        }
    }

    /** Has the entity announced soon. Takes no registry lock, so a sending thread may call it. */
    public void announce(LocalEntity entity) {
        outbox.announce(entity);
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
            if (peer.registration().role() == entity.role()
                    && !peer.registration().id().equals(id)) {
                return true;
            }
        }
        return false;
    }

    /** From now on, keeps registrations as they arrive and tells the watcher, under the lock, of entities that come (true) and go. */
    public synchronized void monitor(BiConsumer<KnownEntity, Boolean> newWatcher) {
        watcher = newWatcher;
    }

    /** Every entity in the table, this node's included. */
    public synchronized List<KnownEntity> known() {
        return List.copyOf(peers.all());
    }

    /** Takes a sample from another node. */
    public void receive(ByteBuffer sample, @Nullable InetAddress source) {
        try {
            Announcement announcement =
                    SampleFormat.decode(sample, runtime.configuration().limits());
            if (announcement != null && isInReach(announcement.registration())) {
                apply(announcement, source, sample);
            }
        } catch (MalformedException e) {
            String from = source == null ? "" : " from " + source.getHostAddress();
            runtime.report(new EcalException("Ignored a registration" + from + ": " + e.getMessage()));
        } catch (RuntimeException | InternalError e) {
            runtime.report(new EcalException("Cannot handle a registration: " + e, e));
        }
    }

    /** Takes what is due from the outbox. This node hears it at once, whether or not a carrier loops it back. */
    synchronized List<Announcement> collect(boolean everything, boolean replacing) {
        List<Announcement> announcements = new ArrayList<>();
        Outbox.Batch batch = outbox.take();
        batch.withdrawn().forEach(last -> announcements.add(new Announcement(last, false)));
        announcements.forEach(announcement -> apply(announcement, null, NO_SAMPLE));
        for (LocalEntity entity : everything || replacing ? locals : batch.changed()) {
            if (locals.contains(entity)) {
                Announcement announcement = new Announcement(entity.registration(), true);
                apply(announcement, null, NO_SAMPLE);
                announcements.addAll(Collections.nCopies(
                        Math.max(entity.takeCopies(batch.introduced().contains(entity)), replacing ? 1 : 0),
                        announcement));
            }
        }
        return announcements;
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
        peers.expired(awakeAtLastLook)
                .forEach(entry -> forget(entry, entity -> entity.onPeerSilent(entry.registration())));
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

    private boolean isInReach(Registration peer) {
        NodeIdentity identity = runtime.identity();
        return !identity.isSameNode(peer)
                && (runtime.configuration().mode() == CommunicationMode.NETWORK
                        || identity.isSameHost(peer)
                        || identity.isSameDomain(peer));
    }

    private boolean matches(LocalEntity entity, Registration peer) {
        boolean sameProcess = peer.id().processId() == runtime.processId()
                && runtime.identity().isSameHost(peer);
        return entity.role().pairsWith(peer.role())
                && (!sameProcess || runtime.configuration().registration().loopback());
    }

    private synchronized void apply(Announcement announcement, @Nullable InetAddress source, ByteBuffer sample) {
        Registration peer = announcement.registration();
        KnownEntity known = peers.get(peer);
        boolean same = known != null
                && known.registration().role() == peer.role()
                && known.registration().name().equals(peer.name());
        if (known != null && !(same && announcement.present())) {
            forget(known, entity -> entity.onPeerGone(same ? peer : known.registration()));
        } else if (known == null && !announcement.present()) {
            tellMatches(peer, entity -> entity.onSilentPeerGone(peer));
        }
        if (announcement.present()) {
            remember(peer, source, sample, !same);
        }
    }

    private void remember(Registration peer, @Nullable InetAddress source, ByteBuffer sample, boolean isNew) {
        boolean own = runtime.identity().isSameNode(peer);
        long expiry = own
                ? Long.MAX_VALUE
                : Math.max(awakeAtLastLook, awakeNanos(System.nanoTime()))
                        + runtime.configuration().registration().timeout().toNanos();
        byte[] kept = null;
        if (watcher != null && !own) {
            kept = new byte[sample.remaining()];
            sample.get(sample.position(), kept);
        }
        KnownEntity entry = new KnownEntity(peer, source, sample.remaining(), kept, own, expiry);
        if (!own && !peers.hasRoomFor(entry)) {
            runtime.report(new EcalException("Ignored a new entity, because the table of peers is full: raise "
                    + "java.limits.entities, or the heap, of which registrations may take an eighth"));
            return;
        }
        peers.put(entry);
        if (isNew && watcher != null) {
            watcher.accept(entry, true);
        }
        if (peer instanceof ProcessRegistration process && process.mayBeEcal5()) {
            onEcal5.run();
        }
        if (isNew && !own && peer.role() == Role.PROCESS) {
            outbox.welcome();
        }
        tellMatches(peer, entity -> {
            entity.onPeer(peer, source);
            if (isNew) {
                outbox.introduce(entity);
            }
        });
    }

    /** The entry goes last, so that its expiry repeats what a failure has left undone. */
    private void forget(KnownEntity entry, Consumer<LocalEntity> farewell) {
        tellMatches(entry.registration(), farewell);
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
