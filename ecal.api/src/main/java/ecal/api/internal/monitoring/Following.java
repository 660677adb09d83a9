package ecal.api.internal.monitoring;

import ecal.api.core.EcalException;
import ecal.api.core.Glob;
import ecal.api.core.Handle;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.subscribe.NodeSubscriber;
import ecal.api.monitoring.EntityEvent;
import ecal.api.monitoring.Follower;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps a subscriber on each topic that matches, for as long as the topic exists. Thread-safe. */
final class Following implements Handle {
    /** The attribute of a subscriber that is there only because of others, so that two followers do not keep each other. */
    private static final String MARK = "ecal.follows";

    private static final long SHORTEST_SWEEP_MILLIS = 200;
    /** A publisher that restarts meanwhile finds its subscriber waiting. */
    private static final int SWEEPS_TO_KEEP = 5;

    private final NodeRuntime runtime;
    private final NodeMonitoring monitoring;
    private final List<Glob> globs;
    private final Follower follower;
    private final Map<String, NodeSubscriber<?>> subscribers = new HashMap<>();
    /** For each topic that was not named in full, the sweeps since it was last seen. */
    private final Map<String, Integer> absences = new HashMap<>();

    private final CountDownLatch closed = new CountDownLatch(1);
    private @Nullable Handle events;

    Following(NodeRuntime runtime, NodeMonitoring monitoring, List<Glob> globs, Follower follower) {
        this.runtime = runtime;
        this.monitoring = monitoring;
        this.globs = globs;
        this.follower = follower;
    }

    synchronized Handle start() {
        try {
            globs.stream().filter(Glob::isName).map(Glob::text).distinct().forEach(this::subscribe);
            if (!globs.stream().allMatch(Glob::isName)) {
                events = monitoring.addFollower(this::hear);
                // The topics of a node that has run for a while are connected as soon as named ones.
                sweep();
                Thread.ofVirtual().name("ecal-follow").start(this::sweepUntilClosed);
            }
            return this;
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    @Override
    public void close() {
        List<NodeSubscriber<?>> open;
        Handle listener;
        synchronized (this) {
            closed.countDown();
            open = List.copyOf(subscribers.values());
            listener = events;
        }
        open.forEach(NodeSubscriber::beginDrain);
        if (listener != null) {
            listener.close();
        }
        open.forEach(NodeSubscriber::close);
        open.forEach(subscriber -> forget(subscriber.topic()));
    }

    private void hear(EntityEvent event) {
        if (event.kind() == EntityEvent.Kind.APPEARED && event.entity() instanceof TopicInfo end) {
            see(end);
        }
    }

    private synchronized void see(TopicInfo end) {
        String topic = end.name();
        boolean named = subscribers.containsKey(topic) && !absences.containsKey(topic);
        if (named || !isOpen() || end.attributes().containsKey(MARK) || !Glob.anyMatches(globs, topic)) {
            return;
        }
        try {
            if (follower.wants(end)) {
                if (!subscribers.containsKey(topic)) {
                    subscribe(topic).setAttribute(MARK, "true");
                }
                absences.put(topic, 0);
            }
        } catch (RuntimeException e) {
            if (isOpen()) {
                runtime.report(new EcalException("Cannot follow the topic '" + topic + "': " + e.getMessage(), e));
            }
        }
    }

    private NodeSubscriber<?> subscribe(String topic) {
        NodeSubscriber<?> subscriber = (NodeSubscriber<?>)
                ScopedValue.where(NodeMonitoring.FOLLOWED, topic).call(() -> follower.subscribe(topic));
        subscribers.put(topic, subscriber);
        return subscriber;
    }

    private void sweepUntilClosed() {
        long period = Math.max(
                SHORTEST_SWEEP_MILLIS,
                2 * runtime.configuration().registration().refresh().toMillis());
        try {
            while (!closed.await(period, TimeUnit.MILLISECONDS) && isOpen()) {
                sweep();
            }
        } catch (InterruptedException _) {
            // Nobody else has this thread.
        }
    }

    private synchronized void sweep() {
        absences.replaceAll((_, sweeps) -> sweeps + 1);
        Snapshot system = monitoring.snapshot();
        Stream.concat(system.publishers().stream(), system.subscribers().stream())
                .forEach(this::see);
        Map.copyOf(absences).forEach((topic, sweeps) -> {
            NodeSubscriber<?> subscriber = subscribers.get(topic);
            // A publisher that stands at a breakpoint has expired, but its route is kept.
            if (sweeps > SWEEPS_TO_KEEP && subscriber != null && !subscriber.hasRoutes()) {
                subscriber.close();
                forget(topic);
            }
        });
    }

    private synchronized void forget(String topic) {
        absences.remove(topic);
        if (subscribers.remove(topic) != null) {
            follower.unsubscribed(topic);
        }
    }

    private boolean isOpen() {
        return closed.getCount() > 0 && monitoring.isOpen();
    }
}
