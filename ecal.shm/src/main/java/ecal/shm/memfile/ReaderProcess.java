package ecal.shm.memfile;

import ecal.shm.file.Owner;
import java.util.concurrent.TimeUnit;

/** A process with subscribers of one publisher. It runs one reader for each file, however many subscribers it has. */
final class ReaderProcess {
    private static final long LIFE_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    final String name;
    final boolean isJava;

    /** That of a Java process's owner file. */
    final long token;

    /** Guarded by the {@link PublishedFiles}. */
    int subscribers;

    int connectedSubscribers;
    long departure;
    boolean foreignReported;

    /** Whether sends may wait for it. */
    volatile boolean connected;

    /** Whether it has several subscribers, and whether those are really in several native processes with one id. */
    volatile boolean hasSeveral;

    volatile boolean ambiguous;

    /** Set only on proof. */
    volatile boolean dead;

    /** It has let an acknowledged send time out, and is not waited for until it answers again. Sender only. */
    boolean silent;
    /** The same for the first message in a file. Sender only. */
    boolean slowToStart;

    private long nextLifeCheck = System.nanoTime() + LIFE_CHECK_NANOS;

    ReaderProcess(String name, boolean isJava, long token) {
        this.token = token;
        this.name = name;
        this.isJava = isJava;
    }

    /** Asks the kernel, if the process has an owner file and that was not done just now. */
    void checkLife() {
        long now = System.nanoTime();
        if (isJava && now - nextLifeCheck >= 0) {
            nextLifeCheck = now + LIFE_CHECK_NANOS;
            if (Owner.isDead(token)) {
                dead = true;
            }
        }
    }
}
