package ecal.record.io;

import ecal.api.core.EcalException;
import java.nio.file.Path;

/** A part of a file that cannot be read, because it is damaged, beyond a limit or of an unsupported kind. */
public final class Unreadable extends EcalException {
    private static final long serialVersionUID = 1;

    /** The reason continues the sentence "Cannot read FILE: ". */
    public Unreadable(String reason) {
        super(reason);
    }

    public static void require(boolean condition, String reason) {
        if (!condition) {
            throw new Unreadable(reason);
        }
    }

    /** The error for users, who need to know the file. */
    public EcalException in(Path file) {
        return new EcalException("Cannot read " + file + ": " + getMessage());
    }
}
