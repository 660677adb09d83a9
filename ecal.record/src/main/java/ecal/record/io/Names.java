package ecal.record.io;

import java.nio.file.Path;

/** What the names of files say. */
public final class Names {
    /** Starts the name of a file or folder that is not ready, or only serves the writing of another. */
    public static final String UNFINISHED = ".ecal-unfinished-";

    private Names() {}

    /** In any letter case. */
    public static boolean endsIn(Path path, String ending) {
        String name = path.toString();
        return name.regionMatches(true, name.length() - ending.length(), ending, 0, ending.length());
    }
}
