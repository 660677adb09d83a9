package ecal.api.struct;

/**
 * Tells the writers of nested structs what has happened to their place since they were handed out. Nothing refers to
 * such a writer, so the compiler can do without the object.
 */
final class Tenure {
    /** What a writer gets now. With an older one, a send has passed, and the writer must log its changes itself. */
    long ticket;

    private long firstValid;

    void passSend() {
        ticket++;
    }

    void end() {
        firstValid = ++ticket;
    }

    boolean covers(long held) {
        return held >= firstValid;
    }
}
