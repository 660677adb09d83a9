package ecal.api.internal.dispatch;

import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.dispatch.Dispatcher;
import ecal.api.dispatch.Synchronizer;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Proxy;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.service.NodeServer;
import ecal.api.internal.service.Unanswered;
import ecal.api.internal.subscribe.Callbacks;
import ecal.api.internal.subscribe.Errand;
import ecal.api.internal.subscribe.NodeSubscriber;
import ecal.api.internal.time.NodeTime;
import ecal.api.internal.topic.NodeMember;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.api.pubsub.TopicEndpoint;
import ecal.api.pubsub.TopicEvent;
import ecal.api.service.Handler;
import ecal.api.service.Method;
import ecal.api.service.Server;
import ecal.api.spi.Bell;
import ecal.api.spi.Daemons;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A dispatcher as its program sees it. */
public final class NodeDispatcher implements Dispatcher, NodeMember {
    /** A thread that sleeps on a bell notices no interrupt, so the program's own looks for one this often. */
    private static final long CALLER_NAP_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** A clock asks for help each millisecond. */
    private static final int LOOKS_UNTIL_REPORT = 5000;

    private static final long OWN_NAP_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final String CANCELLED = "The call was cancelled";

    final NodeRuntime runtime;
    private final Set<NodeMember> members;
    private final NodeTime time;
    private final BooleanSupplier ok;
    private final Supplier<Optional<Bell>> bells;
    private final boolean onCaller;
    private final Loop loop;
    private final List<Part> parts = new CopyOnWriteArrayList<>();
    private final Runnable helper = this::help;
    private final AtomicInteger neglect = new AtomicInteger();

    /** What is closed with the dispatcher, unless it is over by then. */
    private record Part(Handle handle, BooleanSupplier isOver) {}

    /** {@code ok} says whether a main loop should go on. */
    public NodeDispatcher(
            NodeRuntime runtime,
            Set<NodeMember> members,
            NodeTime time,
            BooleanSupplier ok,
            Supplier<Optional<Bell>> bells,
            boolean onCaller) {
        this.runtime = runtime;
        this.members = members;
        this.time = time;
        this.ok = ok;
        this.bells = bells;
        this.onCaller = onCaller;
        loop = new Loop(runtime, !onCaller);
    }

    public void open() {
        members.add(this);
        runtime.alarms().helpers.add(helper);
        if (!onCaller) {
            Thread.ofPlatform().daemon().name("ecal-dispatcher").start(this::serve);
        }
    }

    @Override
    public <T> Dispatcher on(Subscriber<T> subscriber, Consumer<? super Sample<T>> callback) {
        checkOpen();
        Callbacks<T> member = ((NodeSubscriber<T>) subscriber).setCallback(callback, loop);
        loop.add(member);
        if (loop.isClosed()) {
            member.unset(loop);
        }
        return this;
    }

    @Override
    public <Q, R> Dispatcher on(Server server, Method<Q, R> method, Handler<Q, R> handler) {
        Objects.requireNonNull(handler, "handler");
        checkOpen();
        server.method(method, call -> {
            FutureTask<R> answer = new FutureTask<>(() -> {
                if (call.isCancelled()) {
                    throw new Unanswered(CANCELLED);
                }
                return handler.handle(call);
            });
            boolean ran = loop.runAndWait(
                    new Errand(Proxy.forThisThread(NodeServer.asPartOfThisCall(answer))),
                    () -> loop.isClosed() || !server.isOpen() || call.isCancelled());
            if (!ran) {
                throw new Unanswered(call.isCancelled() ? CANCELLED : "The method's server or dispatcher is closed");
            }
            if (answer.state() == Future.State.FAILED) {
                if (answer.exceptionNow() instanceof Error error) {
                    throw error;
                }
                throw (Exception) answer.exceptionNow();
            }
            return answer.resultNow();
        });
        return this;
    }

    @Override
    public Dispatcher onEvent(TopicEndpoint endpoint, Consumer<? super TopicEvent> listener) {
        Objects.requireNonNull(listener, "listener");
        checkOpen();
        keep(
                endpoint.onEvent(event -> {
                    boolean _ = loop.runAndWait(
                            new Errand(Proxy.forThisThread(() -> listener.accept(event))),
                            () -> loop.isClosed() || !endpoint.isOpen());
                }),
                () -> !endpoint.isOpen());
        return this;
    }

    @Override
    public Dispatcher every(Duration period, Runnable task) {
        Objects.requireNonNull(task, "task");
        checkOpen();
        keep(time.every(period, Duration.ZERO, this::runStep, unlessClosed(task)), () -> false);
        return this;
    }

    @Override
    public Synchronizer synchronizer(Duration tolerance) {
        checkOpen();
        return new Matcher(this, tolerance);
    }

    @Override
    public void execute(Runnable task) {
        Runnable open = unlessClosed(Objects.requireNonNull(task, "task"));
        if (loop.isClosed() || loop.isCrowded()) {
            throw new RejectedExecutionException(
                    loop.isClosed()
                            ? "The dispatcher is closed"
                            : "Too many tasks are waiting for the dispatcher; slow down, or shorten its callbacks");
        }
        runStep(() -> {
            try {
                open.run();
            } catch (Throwable failure) {
                runtime.report(new EcalException("A task of a dispatcher failed: " + failure, failure));
            }
        });
    }

    @Override
    public void run() {
        try (Handle _ = enterAsCaller(true)) {
            while (!loop.isClosed() && ok.getAsBoolean()) {
                boolean _ = loop.poll(CALLER_NAP_NANOS);
            }
        }
    }

    @Override
    public boolean poll(Duration timeout) {
        long left = Waiting.nanos(timeout);
        long deadline = System.nanoTime() + left;
        try (Handle _ = enterAsCaller(left > 0)) {
            while (!loop.poll(Math.min(left, CALLER_NAP_NANOS))) {
                left = deadline - System.nanoTime();
                if (left <= 0
                        || loop.isClosed()
                        || runtime.isExiting()
                        || Thread.currentThread().isInterrupted()) {
                    return false;
                }
            }
            return true;
        }
    }

    @Override
    public void close() {
        close(Turn.closeDeadline());
    }

    @Override
    public void close(long deadline) {
        loop.close(deadline);
        // Nothing of theirs can start now, and closing them may wait for the very callback that has called this.
        List<Part> closing = List.copyOf(parts);
        parts.removeAll(closing);
        for (Part part : closing) {
            if (part.handle instanceof Matcher) {
                part.handle.close();
            } else {
                runtime.workers().executeSurely(part.handle::close);
            }
        }
        runtime.alarms().helpers.remove(helper);
        members.remove(this);
    }

    @Override
    public String toString() {
        return "dispatcher";
    }

    void keep(Handle handle, BooleanSupplier isOver) {
        Part part = new Part(handle, isOver);
        parts.removeIf(other -> other.isOver.getAsBoolean());
        parts.add(part);
        if (loop.isClosed() && parts.remove(part)) {
            handle.close();
        }
    }

    boolean isClosed() {
        return loop.isClosed();
    }

    /** The task must not throw. */
    void runStep(Runnable task) {
        runtime.runStep(loop, task);
    }

    private void help() {
        loop.help();
        if (!loop.isNeglected()) {
            neglect.set(0);
        } else if (neglect.incrementAndGet() == LOOKS_UNTIL_REPORT) {
            System.getLogger("ecal")
                    .log(
                            System.Logger.Level.WARNING,
                            "The clock waits for a dispatcher that no thread is running; call its run(), or make it with ecal.dispatcher()");
        }
    }

    private Runnable unlessClosed(Runnable task) {
        return () -> {
            if (!loop.isClosed()) {
                task.run();
            }
        };
    }

    private void checkOpen() {
        if (loop.isClosed()) {
            throw new IllegalStateException("The dispatcher is closed");
        }
    }

    private Handle enterAsCaller(boolean sleeps) {
        if (!onCaller) {
            throw new IllegalStateException(
                    "This dispatcher has a thread of its own; use ecal.dispatcherOnCaller() to run one on yours");
        }
        return enter(
                sleeps && !loop.isClosed() && !Thread.currentThread().isVirtual() ? bells.get() : Optional.empty());
    }

    private Handle enter(Optional<Bell> bell) {
        try {
            loop.enter(bell.orElse(null));
        } catch (IllegalStateException e) {
            bell.ifPresent(Bell::close);
            throw e;
        }
        return () -> {
            loop.leave();
            bell.ifPresent(Bell::close);
        };
    }

    private void serve() {
        Optional<Bell> bell = bells.get();
        bell.ifPresent(Bell::adoptThread);
        try (Handle _ = enter(bell)) {
            Daemons.repeat(runtime, () -> {
                boolean _ = loop.poll(OWN_NAP_NANOS);
                return !loop.isClosed();
            });
        }
    }
}
