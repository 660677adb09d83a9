package ecal.api.internal.service;

/** Fails a call whose handler has not run, which is no fault to report. */
public final class Unanswered extends Exception {
    private static final long serialVersionUID = 1L;

    public Unanswered(String reason) {
        super(reason);
    }
}
