package ecal.tests.conformance;

import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.config.Configuration;
import ecal.api.core.Layer;
import ecal.tests.harness.Nodes;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/**
 * Runs {@link LayerConformance} between peers on two hosts, one test for each line of its input. It starts on a third host, and
 * makes each node on a thread that has entered another's network.
 */
public final class AcrossHosts extends LayerConformance {
    private static final int CLONE_NEWNET = 0x40000000;
    private static final int PORT = 7400;

    /** The process ids that hold the two hosts, and the first one's address. */
    private final String[] hosts;

    private AcrossHosts(String[] hosts) {
        this.hosts = hosts;
    }

    public static void main(String[] hosts) throws Exception {
        for (Method test : LayerConformance.class.getDeclaredMethods()) {
            if (test.isAnnotationPresent(Test.class)) {
                AcrossHosts run = new AcrossHosts(hosts);
                try (Nodes _ = run.nodes) {
                    run.startNodes();
                    IO.readln("next " + test.getName() + "\n");
                    test.invoke(run);
                }
            }
        }
        IO.println("next none");
    }

    @Override
    Layer layer() {
        return Layer.TCP;
    }

    @Override
    int largestMessage() {
        return 4 << 20;
    }

    @Override
    void startNodes() {
        sending = startOn(hosts[0], "java.port", "" + PORT);
        receiving = startOn(hosts[1], "java.peers", hosts[2] + ":" + PORT);
        until(() -> sending.monitoring().snapshot().processes().size() == 2);
    }

    private Ecal startOn(String holder, String key, String value) {
        FutureTask<Ecal> start = new FutureTask<>(() -> {
            enter(holder);
            return nodes.start(key, configuration -> {
                // Within a node, a connection could have its two ends in two networks.
                Configuration secured = configure(configuration)
                        .set("java.publisher.in_process", "true")
                        .set("java.subscriber.in_process", "true")
                        .set(key, value);
                for (String file : List.of("java.tls.ca", "java.tls.cert", "java.tls.key")) {
                    secured = secured.set(file, System.getProperty("ecal." + file, ""));
                }
                return secured;
            });
        });
        Thread.ofPlatform().start(start);
        try {
            return start.get();
        } catch (InterruptedException | ExecutionException e) {
            throw new AssertionError(e);
        }
    }

    @SuppressWarnings("restricted")
    private static void enter(String holder) {
        Linker linker = Linker.nativeLinker();
        FunctionDescriptor twoInts =
                FunctionDescriptor.of(ValueLayout.JAVA_INT, ValueLayout.JAVA_INT, ValueLayout.JAVA_INT);
        FunctionDescriptor pathAndInt =
                FunctionDescriptor.of(ValueLayout.JAVA_INT, ValueLayout.ADDRESS, ValueLayout.JAVA_INT);
        try (Arena arena = Arena.ofConfined()) {
            int file = (int) linker.downcallHandle(linker.defaultLookup().findOrThrow("open"), pathAndInt)
                    .invokeExact(arena.allocateFrom("/proc/" + holder + "/ns/net"), 0);
            int result = (int) linker.downcallHandle(linker.defaultLookup().findOrThrow("setns"), twoInts)
                    .invokeExact(file, CLONE_NEWNET);
            assertThat(result).as("setns").isZero();
        } catch (Throwable e) {
            throw new AssertionError(e);
        }
    }
}
