package ecal.record.io;

import ecal.api.core.EcalException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Puts the file system's failures into words. */
public final class Failures {
    private Failures() {}

    public static EcalException writing(Path file, IOException cause) {
        return new EcalException("Cannot write " + file + ": " + reason(cause), cause);
    }

    /** The JDK gives the commonest causes as a class and a path, without words. */
    public static String reason(IOException cause) {
        return switch (cause) {
            case NoSuchFileException _ -> "no such file or folder";
            case AccessDeniedException _ -> "permission denied";
            case FileAlreadyExistsException _ -> "it exists; choose another name, or ask to overwrite it";
            case FileSystemException other when other.getReason() != null -> other.getReason();
            default -> cause.getMessage() == null ? cause.toString() : cause.getMessage();
        };
    }
}
