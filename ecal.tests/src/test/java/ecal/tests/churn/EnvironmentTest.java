package ecal.tests.churn;

import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Host;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.Network;
import ecal.tests.harness.Sandbox;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nodes on a host of their own, whose {@code /dev/shm} is full, littered, or shared between containers and users. */
@NeedsNamespaces
class EnvironmentTest {
    private static final String[] CONTAINER = {"unshare", "--pid", "--fork", "--mount-proc", "--kill-child"};

    @AutoClose
    final Network network = Network.create();

    @AutoClose
    final Sandbox sandbox = Sandbox.create();

    private final Host host = network.host("box");

    @BeforeEach
    void mountPrivateMemory() {
        host.run("mount -t tmpfs -o size=4m,mode=1777 tmpfs /dev/shm");
    }

    @Test
    @Tag("shm")
    void fullMemoryRefusesLargeMessagesOnly() {
        try (Child child = host.jvm(sandbox, ShortOfMemory.class).start("/dev/shm/filler")) {
            assertThat(child.awaitExit()).as("%s", child).isZero();
        }
        assertThat(files()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"RING, 300000, 1", "IN_PROCESS, 1000000, 20"})
    void slowCamerasLeaveMemoryForOthers(String layer, String frameBytes, String ownFrames) {
        try (Child child = host.jvm(sandbox, Greedy.class).option("-Xmx64m").start(layer, frameBytes, ownFrames)) {
            assertThat(child.awaitExit()).as("%s", child).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({"idle, RING", "idle, IN_PROCESS", "uneven, RING", "uneven, TCP", "short, RING", "short, TCP"})
    void queuesNeitherHoardMemoryNorLoseMessagesForLackOfIt(String scene, String layer) {
        try (Child child = host.jvm(sandbox, QueueMemory.class)
                .option("-Xmx64m")
                .option(scene.equals("uneven") ? "-XX:+DisableExplicitGC" : "-XX:-DisableExplicitGC")
                .start(scene, layer)) {
            assertThat(child.awaitExit()).as("%s", child).isZero();
        }
    }

    @Test
    void onlyTheFilesOfDeadJavaProcessesAreRemoved() {
        host.run("touch /dev/shm/ecal_0badc0de /dev/shm/ecal_0badc0de_mtx /dev/shm/ecal_0badc0de_999999_evt");
        JavaPeer stopped = host.java(sandbox);
        stopped.publish("stopped", Reliability.BEST_EFFORT);
        List<String> kept = files();
        JavaPeer foreign = new JavaPeer(host.jvm(sandbox).under(CONTAINER));
        try (Child container = foreign.process()) {
            foreign.publish("foreign", Reliability.BEST_EFFORT);
            stopped.process().signal("STOP");
            container.signal("KILL");
            container.awaitExit();

            JavaPeer killed = host.java(sandbox);
            for (Layer layer : List.of(Layer.RING, Layer.SHM)) {
                exchange(killed, killed, layer);
            }
            killed.process().signal("KILL");
            killed.process().awaitExit();
            assertThat(files()).hasSizeGreaterThan(kept.size());

            host.java(sandbox).close();
            // Nothing shows whether process 1 of another namespace still exists.
            assertThat(files())
                    .filteredOn(name -> !name.equals("ecal_shutdown_process_1_evt"))
                    .isEqualTo(kept);
        } finally {
            stopped.process().signal("CONT");
        }
    }

    @Test
    void containersWithEqualHostNameAndProcessIdTalk() {
        try (JavaPeer first = new JavaPeer(host.jvm(sandbox).under(CONTAINER));
                JavaPeer second = new JavaPeer(host.jvm(sandbox).under(CONTAINER))) {
            OneLayer.BETWEEN_PROCESSES.forEach(layer -> exchange(first, second, layer));
            assertThat(host.run("cut -d ' ' -f 1 /dev/shm/*_owner")).containsExactly("1", "1");
        }
    }

    @Test
    void twoUsersTalkUnderAStrictUmask() {
        Build.need("root".equals(System.getProperty("user.name")), "Only root can start processes as other users");
        try (JavaPeer first = asUser(60_001);
                JavaPeer second = asUser(60_002)) {
            OneLayer.BETWEEN_PROCESSES.forEach(layer -> exchange(first, second, layer));
            assertThat(host.run("find /dev/shm -type f ! -name '*_owner' -printf '%U %m\\n' | sort -u"))
                    .contains("60001 660", "60002 660")
                    .isSubsetOf("60001 600", "60001 660", "60002 600", "60002 660");
        }
        assertThat(files()).isEmpty();
    }

    @Test
    void aFileThatCannotBeOpenedIsTriedAgain() {
        Build.need("root".equals(System.getProperty("user.name")), "Only root can start processes as other users");
        try (JavaPeer publisher = new JavaPeer(host.jvm(sandbox).property("ecal.java.shm_file_mode", "0600"));
                JavaPeer subscriber = asUser(60_001)) {
            List<Layer> layers = List.of(Layer.RING, Layer.SHM);
            for (Layer layer : layers) {
                subscriber.subscribe(layer.name(), OneLayer.needs(layer).toArray(Layer[]::new));
                publisher.publish(layer.name(), Reliability.BEST_EFFORT);
            }
            until(() -> subscriber.problems().size() >= 2);
            assertThat(subscriber.problems()).allMatch(problem -> problem.contains("permission denied"));
            host.run("chmod 666 /dev/shm/*");
            layers.forEach(layer -> deliver(publisher, subscriber, layer));
        }
    }

    /** The one capability lets the user read the class path wherever it is; it gives no right to write. */
    private JavaPeer asUser(int user) {
        return new JavaPeer(host.jvm(sandbox)
                .property("ecal.java.shm_file_mode", "0660")
                .under(
                        "setpriv",
                        "--reuid=" + user,
                        "--regid=60000",
                        "--clear-groups",
                        "--inh-caps=+dac_read_search",
                        "--ambient-caps=+dac_read_search")
                .under("sh", "-c", "umask 077; exec \"$@\"", "sh"));
    }

    private static void exchange(JavaPeer publisher, JavaPeer subscriber, Layer layer) {
        subscriber.subscribe(layer.name(), OneLayer.needs(layer).toArray(Layer[]::new));
        publisher.publish(layer.name(), Reliability.BEST_EFFORT);
        deliver(publisher, subscriber, layer);
    }

    private static void deliver(JavaPeer publisher, JavaPeer subscriber, Layer layer) {
        publisher.awaitSubscribers(layer.name(), 1);
        publisher.send(layer.name(), 1, 32, Duration.ZERO);
        assertThat(subscriber.awaitClock(layer.name(), 1)).isEqualTo(new JavaPeer.Tally(1, 0, 0, 1, layer, 1));
    }

    private List<String> files() {
        return host.run("ls /dev/shm");
    }
}
