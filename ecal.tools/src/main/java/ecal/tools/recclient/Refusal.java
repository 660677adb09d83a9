package ecal.tools.recclient;

import java.io.IOException;
import java.nio.file.FileSystemException;

/** Why a request is not carried out, in words for the controller's user. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final int LONGEST = 1000;

    Refusal(String reason) {
        super(shorten(reason));
    }

    Refusal(String action, IOException cause) {
        this(action + ": " + reason(cause));
    }

    /** For the commonest failures the JDK gives only a class and a path. */
    static String reason(Throwable cause) {
        boolean wordless = cause.getMessage() == null
                || (cause instanceof FileSystemException failure && failure.getReason() == null);
        return shorten(wordless ? cause.toString() : String.valueOf(cause.getMessage()));
    }

    /** A reason may quote a peer, and is repeated in every state. */
    static String shorten(String text) {
        return text.length() > LONGEST ? text.substring(0, LONGEST) + "..." : text;
    }
}
