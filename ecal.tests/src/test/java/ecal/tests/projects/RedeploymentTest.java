package ecal.tests.projects;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.tests.harness.Child;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An application server loads the library anew for each deployment, on a thread that lives on. */
@Tag("shm")
class RedeploymentTest {
    @Test
    void sixDeploymentsLeaveNothingBehind(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("system.properties"), "smuggled=true");
        try (Sandbox sandbox = Sandbox.create();
                Child server = Jvm.testClass(AppServer.class)
                        // The JDK's cache for a record's equals refers softly to the last loader that used it.
                        .option("-XX:SoftRefLRUPolicyMSPerMB=0")
                        .in(sandbox.with("java.shutdown_hook", false))
                        .under("env", "--chdir=" + folder)
                        .start()) {
            assertThat(server.awaitExit(Duration.ofSeconds(55)))
                    .as("%s", server)
                    .isZero();
            assertThat(server.lines()).containsExactly("loaders 0", "threads []", "properties []");
        }
    }

    @Test
    void aMappingHoldsNoDescriptorOfChronicles() throws IOException {
        try (Sandbox sandbox = Sandbox.create();
                JavaPeer ours = new JavaPeer(Jvm.testClass(NodeProgram.class).in(sandbox))) {
            ours.subscribe("t", Layer.SHM, Layer.RING);
            ours.publish("t", Reliability.BEST_EFFORT);
            ours.awaitSubscribers("t", 1);
            Map<Boolean, List<String>> byBeingRing = ours.process().openFiles().stream()
                    .filter(file -> file.startsWith("/dev/shm/"))
                    .collect(Collectors.partitioningBy(file -> file.matches("/dev/shm/ecal_j[0-9a-f]+_[0-9]+")));
            assertThat(byBeingRing.get(true)).as("once at each of its ends").hasSize(2);
            assertThat(byBeingRing.get(false)).isNotEmpty().doesNotHaveDuplicates();
        }
    }

    /** Uses no class of the library itself. */
    static final class AppServer {
        public static void main(String[] args) throws Exception {
            List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
            for (int i = 0; i < 6; i++) {
                loaders.add(deploy());
            }
            long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(15);
            while (!loaders.isEmpty() && System.nanoTime() - deadline < 0) {
                System.gc();
                Thread.sleep(50);
                loaders.removeIf(loader -> loader.refersTo(null));
            }
            System.out.println("loaders " + loaders.size());
            System.out.println("threads "
                    + Thread.getAllStackTraces().keySet().stream()
                            .map(Thread::getName)
                            .filter(name -> name.matches("ecal.*|background.*"))
                            .toList());
            System.out.println("properties "
                    + Stream.of("smuggled", "system.properties", "background.releaser")
                            .filter(name -> System.getProperty(name) != null)
                            .toList());
        }

        private static WeakReference<ClassLoader> deploy() throws Exception {
            List<URL> jars = new ArrayList<>();
            for (String entry : System.getProperty("java.class.path").split(":")) {
                jars.add(Path.of(entry).toUri().toURL());
            }
            try (URLClassLoader loader =
                    new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
                Thread.currentThread().setContextClassLoader(loader);
                ((Runnable) loader.loadClass(Application.class.getName())
                                .getConstructor()
                                .newInstance())
                        .run();
                return new WeakReference<>(loader);
            } finally {
                Thread.currentThread().setContextClassLoader(ClassLoader.getSystemClassLoader());
            }
        }
    }

    public static final class Application implements Runnable {
        @Override
        public void run() {
            try (Ecal one = Ecal.initialize("one");
                    Ecal other = Ecal.initialize("other")) {
                for (boolean ring : new boolean[] {true, false}) {
                    other.subscriber("t" + ring, Codec.string(), o -> o.layer(Layer.RING, ring))
                            .onMessage(_ -> {});
                    Publisher<String> publisher = one.publisher(
                            "t" + ring, Codec.string(), o -> o.acknowledgeTimeout(Duration.ofSeconds(20)));
                    if (!publisher.awaitSubscribers(1, Duration.ofSeconds(20))
                            || publisher.send("x") != SendResult.SENT) {
                        throw new AssertionError(publisher.dump());
                    }
                }
            }
        }
    }
}
