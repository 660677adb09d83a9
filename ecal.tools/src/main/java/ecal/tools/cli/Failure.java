package ecal.tools.cli;

/** Ends a command with a message on stderr and an exit code. */
public final class Failure extends RuntimeException {
    public static final int FAILED = 1;
    public static final int USAGE = 2;
    public static final int NOT_FOUND = 3;
    public static final int TIMED_OUT = 4;
    /** The command has run, but did less than it was asked. */
    public static final int INCOMPLETE = 5;

    private static final long serialVersionUID = 1;

    private final int exitCode;

    /** The message is one line, whatever the names in it hold. */
    public Failure(int exitCode, String message) {
        super(Terminal.printable(message));
        this.exitCode = exitCode;
    }

    /** The reader of stdout has gone, or the command was told to stop: no error, and no words. */
    static Failure quietEnd() {
        return new Failure(0, "");
    }

    public int exitCode() {
        return exitCode;
    }
}
