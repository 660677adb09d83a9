package ecal.examples.demo;

import java.util.Optional;

/** What one process saw in one mode. It travels to the demo as a line of that process's output. */
record Report(Mode mode, long frames, long fullChecks, long wrong, long medianNanos, long meanNanos) {
    private static final String PREFIX = "report ";

    String toLine() {
        return PREFIX + "%s %s %s %s %s %s".formatted(mode, frames, fullChecks, wrong, medianNanos, meanNanos);
    }

    static Optional<Report> fromLine(String line) {
        if (!line.startsWith(PREFIX)) {
            return Optional.empty();
        }
        String[] words = line.split(" ", -1);
        return Optional.of(new Report(
                Mode.valueOf(words[1]),
                Long.parseLong(words[2]),
                Long.parseLong(words[3]),
                Long.parseLong(words[4]),
                Long.parseLong(words[5]),
                Long.parseLong(words[6])));
    }

    /** Whether a subscriber's report shows that everything in the publisher's arrived intact. */
    boolean confirms(Report sent) {
        return wrong == 0 && frames == sent.frames && fullChecks == sent.fullChecks && fullChecks > 0;
    }
}
