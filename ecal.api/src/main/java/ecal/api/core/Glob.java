package ecal.api.core;

import java.util.Arrays;
import java.util.Collection;

/**
 * A name, or a pattern in which {@code *} stands for any text and {@code ?} for one character.
 *
 * @param text not empty
 */
public record Glob(String text) {
    /** Refuses an empty text. */
    public Glob {
        if (text.isEmpty()) {
            throw new IllegalArgumentException("A name or pattern must not be empty");
        }
    }

    /**
     * {@return whether any of several globs matches}
     *
     * @param globs none match nothing
     * @param name all of it must match
     */
    public static boolean anyMatches(Collection<Glob> globs, String name) {
        return globs.stream().anyMatch(glob -> glob.matches(name));
    }

    /**
     * {@return whether it matches}
     *
     * @param name all of it must match
     */
    public boolean matches(String name) {
        int[] glob = text.codePoints().toArray();
        int[] symbols = name.codePoints().toArray();
        int place = 0;
        // Going back to the last star only, so that no name takes long, unlike with a regular expression.
        int afterStar = -1;
        int starEnd = 0;
        for (int next = 0; next < symbols.length; ) {
            if (place < glob.length && glob[place] == '*') {
                afterStar = ++place;
                starEnd = next;
            } else if (place < glob.length && (glob[place] == '?' || glob[place] == symbols[next])) {
                place++;
                next++;
            } else if (afterStar >= 0) {
                place = afterStar;
                next = ++starEnd;
            } else {
                return false;
            }
        }
        return Arrays.stream(glob, place, glob.length).allMatch(symbol -> symbol == '*');
    }

    /** {@return whether it matches only its own text} */
    public boolean isName() {
        return !text.contains("*") && !text.contains("?");
    }

    @Override
    public String toString() {
        return text;
    }
}
