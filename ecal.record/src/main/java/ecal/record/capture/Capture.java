package ecal.record.capture;

import ecal.api.Ecal;
import ecal.api.core.Glob;
import ecal.api.core.Handle;
import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.Follower;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Subscriber;
import ecal.record.model.Filter;
import ecal.record.model.Nanos;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/** Follows the selected topics, and fills a backlog. Thread-safe. */
public final class Capture implements Follower {
    private final Ecal ecal;
    private final Filter filter;
    private final Backlog backlog;
    private final boolean neverWait;
    /** The counts of a topic outlast its subscriber. */
    private final Map<String, Tap> taps = new ConcurrentHashMap<>();

    private final Map<String, Long> handedOut = new HashMap<>();
    private final List<Capture> branches = new CopyOnWriteArrayList<>();
    private volatile Predicate<TopicInfo> reason = _ -> true;
    private volatile Handle following = () -> {};

    public Capture(Ecal ecal, Filter filter, long memoryBytes, boolean neverWait) {
        this(
                ecal,
                filter,
                memoryBytes,
                neverWait,
                () -> Nanos.ofMicros(ecal.time().micros()));
    }

    private Capture(Ecal ecal, Filter filter, long memoryBytes, boolean neverWait, LongSupplier clock) {
        this.ecal = ecal;
        this.filter = filter;
        this.neverWait = neverWait;
        backlog = new Backlog(new ReceiveClock(clock), filter, memoryBytes);
    }

    /** A second backlog with the same receive times, which is started by {@link #feed}. */
    public Capture branch(long memoryBytes) {
        return new Capture(ecal, filter, memoryBytes, neverWait, backlog::now);
    }

    /** Gives a branch every message from now on, until either ends. */
    public synchronized void feed(Capture branch) {
        branch.following = () -> release(branch);
        branches.add(branch);
        taps.forEach((topic, tap) -> branch.tap(topic).join(tap));
    }

    /** Follows only the topics with such an endpoint. */
    public void start(Predicate<TopicInfo> wanted) {
        reason = wanted;
        start();
    }

    public void start() {
        Rehearsal.once();
        filter.globs().stream().filter(Glob::isName).forEach(name -> tap(name.text()).listed = true);
        following = ecal.monitoring().follow(filter.globs(), this);
    }

    @Override
    public boolean wants(TopicInfo end) {
        boolean wanted = filter.admits(end.name()) && reason.test(end);
        if (wanted && end.kind() == EntityInfo.Kind.PUBLISHER) {
            tap(end.name()).listed = true;
        }
        return wanted;
    }

    @Override
    public Subscriber<?> subscribe(String topic) {
        return tap(topic).subscribe(ecal);
    }

    @Override
    public void unsubscribed(String topic) {
        tap(topic).forgetSubscriber();
    }

    public Backlog backlog() {
        return backlog;
    }

    /** By topic, those that were named or have had a publisher. */
    public Map<String, Tap> taps() {
        Map<String, Tap> listed = new TreeMap<>(taps);
        listed.values().removeIf(tap -> !tap.listed && tap.messages() + tap.lost() == 0);
        return listed;
    }

    /** By topic, the messages that were lost since the last call. */
    public Map<String, Long> newLosses() {
        Map<String, Long> losses = new TreeMap<>();
        synchronized (handedOut) {
            taps.forEach((topic, tap) -> {
                long more = tap.lost() - handedOut.getOrDefault(topic, 0L);
                if (more > 0) {
                    losses.put(topic, more);
                    handedOut.merge(topic, more, Long::sum);
                }
            });
        }
        return losses;
    }

    /** First takes what was already sent, for which somebody must empty the backlog. Idempotent. */
    public void finish() {
        following.close();
        backlog.end();
        branches.forEach(Capture::finish);
    }

    /** Counts what was already sent as lost. Idempotent. */
    public void abort() {
        backlog.end();
        finish();
    }

    private void release(Capture branch) {
        synchronized (this) {
            branches.remove(branch);
        }
        // Not under the lock, as this may wait for the disk.
        branch.taps.forEach((topic, tap) -> tap.leave(tap(topic)));
    }

    private synchronized Tap tap(String topic) {
        return taps.computeIfAbsent(topic, _ -> {
            Tap tap = new Tap(topic, backlog, neverWait);
            branches.forEach(branch -> branch.tap(topic).join(tap));
            return tap;
        });
    }
}
