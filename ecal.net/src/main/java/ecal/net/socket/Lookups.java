package ecal.net.socket;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Resolves names on threads of their own, because the system's resolver can be neither hurried nor interrupted. */
final class Lookups {
    private static final int MAX_RUNNING = 64;

    /** Finds the addresses of a name, however long that takes. */
    @FunctionalInterface
    interface Resolver {
        List<InetAddress> resolve(String name) throws UnknownHostException;
    }

    private final Resolver resolver;
    private final Duration patience;
    private final Map<String, Future<List<InetAddress>>> running = new HashMap<>();

    Lookups(Resolver resolver, Duration patience) {
        this.resolver = resolver;
        this.patience = patience;
    }

    /** A lookup that outlasts the patience goes on, so that a later call finds its result in the JVM's cache. */
    List<InetAddress> find(String name) throws IOException {
        try {
            return start(name).get(patience.toNanos(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException _) {
            throw new UnknownHostException("unknown name");
        } catch (TimeoutException _) {
            throw new UnknownHostException("not resolved within " + patience.toMillis() + " ms");
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }

    private synchronized Future<List<InetAddress>> start(String name) throws UnknownHostException {
        running.values().removeIf(Future::isDone);
        if (running.size() >= MAX_RUNNING && !running.containsKey(name)) {
            throw new UnknownHostException("the resolver is busy with " + MAX_RUNNING + " other names");
        }
        return running.computeIfAbsent(name, _ -> {
            FutureTask<List<InetAddress>> lookup = new FutureTask<>(() -> resolver.resolve(name));
            Thread.ofPlatform().daemon().name("ecal-resolve").start(lookup);
            return lookup;
        });
    }
}
