package ecal.tools.monitor;

/** Bounds one answer, whatever the network announces. Every text that goes into the answer is charged here. */
final class Budget {
    private static final int TEXT_CHARACTERS = 1024;
    /** Stands for the keys and numbers around a text, so that empty texts are not free. */
    private static final int OVERHEAD = 32;

    private long left;

    Budget(long characters) {
        left = characters;
    }

    String text(String text) {
        return text(text, TEXT_CHARACTERS);
    }

    String text(String text, int most) {
        String kept = cut(text, most);
        left -= kept.length() + OVERHEAD;
        return kept;
    }

    boolean isSpent() {
        return left <= 0;
    }

    static String cut(String text, int most) {
        if (text.length() <= most) {
            return text;
        }
        return text.substring(0, Character.isHighSurrogate(text.charAt(most - 1)) ? most - 1 : most) + "…";
    }
}
