package ecal.api.internal.runtime;

import ecal.api.config.Configuration;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The services that a node gives to its entities and transports. */
public final class NodeRuntime implements NodeContext {
    private final Configuration configuration;
    private final NodeIdentity identity;
    private final Workers workers = new Workers();
    private final Problems problems = new Problems(workers, this::runStep);
    private final Sleepers sleepers = new Sleepers();
    private final NodeClock clock = new NodeClock(problems);
    private final Alarms alarms = new Alarms(this, clock);
    private final Executor anyWorker = workers::executeSurely;
    private volatile @Nullable Lockstep lockstep;
    private volatile boolean exiting;
    private volatile Runnable whenFailed = () -> {};

    public NodeRuntime(String unitName, Configuration configuration) {
        this.configuration = Objects.requireNonNull(configuration, "configuration");
        identity = new NodeIdentity(checkLength("unit name", unitName), configuration);
    }

    @Override
    public Configuration configuration() {
        return configuration;
    }

    @Override
    public String hostName() {
        return identity.hostName;
    }

    @Override
    public int processId() {
        return identity.processId;
    }

    @Override
    public void report(EcalException problem) {
        problems.report(problem);
    }

    @Override
    public void giveUp(EcalException cause) {
        report(cause);
        whenFailed.run();
    }

    /** Says how the program is told to stop if the node cannot go on. */
    public void onFailure(Runnable stop) {
        whenFailed = stop;
    }

    @Override
    public long nodeNumber() {
        return identity.origin().node();
    }

    public NodeIdentity identity() {
        return identity;
    }

    public Workers workers() {
        return workers;
    }

    public Problems problems() {
        return problems;
    }

    public Sleepers sleepers() {
        return sleepers;
    }

    public NodeClock clock() {
        return clock;
    }

    public Alarms alarms() {
        return alarms;
    }

    /** Null outside a lockstep system. */
    public @Nullable Lockstep lockstep() {
        return lockstep;
    }

    /** Before the node makes anything. */
    public void setLockstep(@Nullable Lockstep system) {
        lockstep = system;
    }

    /** Runs user code on a worker, and in a lockstep system in its turn. */
    public void runStep(Runnable task) {
        runStep(anyWorker, task);
    }

    /** The same in another place, which must not refuse it. */
    public void runStep(Executor place, Runnable task) {
        Lockstep system = lockstep;
        if (system == null) {
            place.execute(task);
        } else {
            system.submit(place, task);
        }
    }

    /** Makes, changes or closes endpoints. In a lockstep system, their connections follow at once. Not under the registry lock. */
    public void change(Runnable action) {
        Lockstep system = lockstep;
        if (system == null) {
            action.run();
        } else {
            system.change(action);
        }
    }

    /** Runs user code that connections wait for: on a worker, and in a lockstep system as part of the {@link #change}. */
    public void runWhileConnecting(Runnable task) {
        Lockstep system = lockstep;
        if (system == null) {
            workers.execute(task);
        } else {
            system.whileConnecting(task);
        }
    }

    /** For a thread that waits for callbacks. In a lockstep system it has them run, unless it is one of them. */
    public void runSteps(long timeoutNanos) {
        Lockstep system = lockstep;
        if (system != null && !Lockstep.isInside()) {
            system.run(timeoutNanos);
        }
    }

    /** Whether the JVM is exiting, so that waiting for a peer would only use up the program's time to finish. */
    public boolean isExiting() {
        return exiting;
    }

    public void markExiting() {
        exiting = true;
    }

    /** Refuses a topic or service name that peers would ignore or garble. */
    public String checkName(String what, String name) {
        if (checkLength(what, name).isEmpty()
                || name.indexOf(0) >= 0
                || !StandardCharsets.UTF_8.newEncoder().canEncode(name)) {
            throw new IllegalArgumentException("A " + what + " must be valid Unicode, not empty, and without NUL");
        }
        return name;
    }

    /** Refuses a type that peers with the same limits would ignore. */
    public DataType checkType(DataType type) {
        checkLength("type name", type.name());
        checkLength("type encoding", type.encoding());
        int limit = configuration.limits().descriptorBytes();
        if (type.descriptorSize() > limit) {
            throw new IllegalArgumentException("The descriptor of " + type + " has " + type.descriptorSize()
                    + " bytes, but java.limits.descriptor_bytes is " + limit);
        }
        return type;
    }

    /** Refuses text that is too long for peers with the same limits. */
    public String checkLength(String what, String name) {
        int length = Objects.requireNonNull(name, what).getBytes(StandardCharsets.UTF_8).length;
        int limit = configuration.limits().nameBytes();
        if (length > limit) {
            throw new IllegalArgumentException(
                    "The " + what + " has " + length + " bytes, but java.limits.name_bytes is " + limit);
        }
        return name;
    }
}
