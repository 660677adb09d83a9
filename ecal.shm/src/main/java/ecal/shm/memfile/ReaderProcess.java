package ecal.shm.memfile;

/** A process with subscribers of one publisher. It runs one reader for each file, however many subscribers it has. */
final class ReaderProcess {
    final String name;
    final boolean isJava;

    /** Guarded by the {@link PublishedFiles}. */
    int subscribers;

    int connectedSubscribers;
    long departure;

    /** Whether sends may wait for it. */
    volatile boolean connected;

    /** It has let an acknowledged send time out, and is not waited for until it answers again. Sender only. */
    boolean silent;
    /** The same for the first message in a file. Sender only. */
    boolean slowToStart;

    ReaderProcess(String name, boolean isJava) {
        this.name = name;
        this.isJava = isJava;
    }
}
