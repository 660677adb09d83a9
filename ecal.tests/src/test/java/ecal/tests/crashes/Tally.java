package ecal.tests.crashes;

/**
 * What a process has received, over all its routes.
 *
 * @param wrong messages that were damaged, repeated, out of order or on another layer
 * @param stalest the route whose newest message is the oldest
 * @param time when that message was made, or 0 if the route has had none
 */
record Tally(long received, long wrong, Route stalest, long time) {
    static Tally parse(String line) {
        String[] words = line.split(" ", -1);
        return new Tally(
                Long.parseLong(words[1]), Long.parseLong(words[2]), Route.valueOf(words[3]), Long.parseLong(words[4]));
    }

    String toLine() {
        return "tally " + received + " " + wrong + " " + stalest + " " + time;
    }
}
