package ecal.api.spi;

import java.util.Objects;

/** Bytes from a peer break the format or a limit. Cheap to throw, because a peer can cause any number of them. */
public final class MalformedException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Creates the exception from a clause that says what is wrong. */
    public MalformedException(String reason) {
        super(reason, null, false, false);
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNullElse(super.getMessage(), "");
    }
}
