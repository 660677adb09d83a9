package ecal.link;

/** A mistake in the input, whose message is all that the user needs. */
final class LinkException extends RuntimeException {
    private static final long serialVersionUID = 1;

    LinkException(String message) {
        super(message);
    }
}
