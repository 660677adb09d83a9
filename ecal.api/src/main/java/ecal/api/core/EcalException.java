package ecal.api.core;

import org.jspecify.annotations.Nullable;

/** Something failed inside eCAL for Java. The message says what failed, why, and what to do about it. */
public class EcalException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /**
     * Creates an exception without a cause.
     *
     * @param message what failed, why, and what to do
     */
    public EcalException(String message) {
        super(message);
    }

    /**
     * Creates an exception that wraps another.
     *
     * @param message what failed, why, and what to do
     * @param cause the underlying failure
     */
    public EcalException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
