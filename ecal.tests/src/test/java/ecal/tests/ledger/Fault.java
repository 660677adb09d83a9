package ecal.tests.ledger;

import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** What can befall the {@link Cast}. Each fault has ended, and its process is back, when it returns. */
enum Fault {
    KILL(Role.NEIGHBOUR, Role.NATIVE, Role.RECORDER, Role.REMOTE),
    SHORT_STOP(Role.values()),
    LONG_STOP(Role.values()),
    REMOVED_FILES(Role.STEADY),
    CUT_RINGS(Role.STEADY),
    FULL_HEAP(Role.STEADY, Role.NEIGHBOUR, Role.REMOTE),
    FULL_SHARED_MEMORY(Role.STEADY),
    CLOSE_IN_CALLBACK(Role.STEADY, Role.NEIGHBOUR, Role.REMOTE),
    RECONFIGURE(Role.STEADY, Role.NEIGHBOUR, Role.REMOTE),
    SHORT_PARTITION(Role.REMOTE),
    LONG_PARTITION(Role.REMOTE),
    LOSS_AND_RESETS(Role.STEADY, Role.REMOTE),
    STOPPED_RECORDER(Role.RECORDER);

    private static final Duration SHORT = Duration.ofMillis(600);
    private static final Duration LONG = Cast.EXPIRY.plusMillis(700);

    final List<Role> victims;

    Fault(Role... victims) {
        this.victims = List.of(victims);
    }

    void strike(Cast cast, Role victim) throws IOException {
        long start = System.nanoTime();
        switch (this) {
            case KILL -> restart(cast, victim);
            case SHORT_STOP, LONG_STOP -> {
                cast.process(victim).signal("STOP");
                last(this == SHORT_STOP ? SHORT : LONG);
                cast.process(victim).signal("CONT");
                cast.audit.excusePause(victim, start, System.nanoTime());
            }
            case STOPPED_RECORDER -> {
                cast.stopRecorder(SHORT);
                cast.start(victim);
            }
            case REMOVED_FILES -> {
                cast.alpha.run("rm -f /dev/shm/ecal_*");
                last(SHORT);
                // Native eCAL never makes its files again, and its successor shows that new peers are served.
                restart(cast, Role.NATIVE);
            }
            case CUT_RINGS -> {
                cast.alpha.run(
                        "for f in /dev/shm/ecal_j*_[0-9]*; do if [ \"$(head -c 8 $f 2>&1 | tr -d '\\0')\" = eCALring ];"
                                + " then truncate -c -s 0 $f; fi; done");
                cast.audit.excuseCut(start - Cast.EXPIRY.toNanos(), System.nanoTime());
            }
            case FULL_HEAP -> {
                assertThat(cast.ask(victim, "fill")).as("ok()").isEqualTo("true");
                cast.audit.excusePause(victim, start, System.nanoTime());
            }
            case FULL_SHARED_MEMORY -> {
                // Native eCAL dies of SIGBUS when it finds no memory.
                cast.process(Role.NATIVE).signal("STOP");
                cast.alpha.run("cat /dev/zero > /dev/shm/ballast || true");
                last(SHORT.multipliedBy(2));
                cast.alpha.run("rm /dev/shm/ballast");
                cast.process(Role.NATIVE).signal("CONT");
            }
            case CLOSE_IN_CALLBACK -> closeInCallbacks(cast, victim);
            case RECONFIGURE -> {
                cast.ask(victim, "reconfigure");
                last(SHORT.multipliedBy(2));
                cast.ask(victim, "restore");
            }
            case LOSS_AND_RESETS -> {
                cast.beta.losePackets(2);
                for (int i = 0; i < 2; i++) {
                    last(SHORT.dividedBy(2));
                    (victim == Role.REMOTE ? cast.beta : cast.alpha).resetConnections();
                }
                cast.beta.losePackets(0);
            }
            case SHORT_PARTITION, LONG_PARTITION -> {
                cast.beta.losePackets(100);
                last(this == SHORT_PARTITION ? SHORT : LONG);
                cast.beta.losePackets(0);
            }
        }
    }

    /** For how long a fault lasts, which is no wait for anything. */
    static void last(Duration time) {
        for (long end = System.nanoTime() + time.toNanos(); end - System.nanoTime() > 0; ) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }

    private static void restart(Cast cast, Role victim) throws IOException {
        cast.kill(victim);
        cast.start(victim);
        // Until then, the dead process may stand in for its successor in the counts of peers.
        last(LONG);
    }

    private static void closeInCallbacks(Cast cast, Role victim) {
        cast.ask(victim, "close");
        until(() -> cast.ask(victim, "closed").equals("true"));
        cast.audit.endReaders(cast.streams().get(victim), victim);
        cast.ask(victim, "reopen");
    }
}
