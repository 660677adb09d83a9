package ecal.api.core;

/** A peer announces a data type that the local decoder cannot read. */
public final class TypeMismatchException extends EcalException {
    private static final long serialVersionUID = 1L;

    /**
     * Creates the exception.
     *
     * @param message how the two types differ
     */
    public TypeMismatchException(String message) {
        super(message);
    }
}
