package ecal.mqtt;

/**
 * What travels beside a payload, as one user property, since each costs the broker time.
 *
 * @param bridge the random id of the sender
 * @param number counts the topic's messages from 1, the lost ones included
 * @param type as {@link TypeList#id} gives it
 * @param ageMillis for how long the sender has had the topic
 */
record Stamp(String bridge, long number, long timeMicros, String type, long ageMillis) {
    static final String PROPERTY = "ecal";

    /** For a sender that does not say it. */
    static final long UNKNOWN_AGE = Long.MAX_VALUE;

    private static final int MAX_LENGTH = 128;

    /** Later releases may append words. */
    static Stamp parse(String text) {
        String[] words = text.length() > MAX_LENGTH ? new String[0] : text.split(" ", -1);
        try {
            if (words.length >= 4 && Long.parseLong(words[1]) >= 0) {
                long age = words.length > 4 ? Long.parseLong(words[4]) : UNKNOWN_AGE;
                return new Stamp(words[0], Long.parseLong(words[1]), Long.parseLong(words[2]), words[3], age);
            }
        } catch (NumberFormatException _) {
            // Refused below.
        }
        throw new IllegalArgumentException("its property '" + PROPERTY + "' is not BRIDGE NUMBER TIME TYPE [AGE]");
    }

    @Override
    public String toString() {
        return bridge + " " + number + " " + timeMicros + " " + type + " " + ageMillis;
    }
}
