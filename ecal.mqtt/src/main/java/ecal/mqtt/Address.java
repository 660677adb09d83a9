package ecal.mqtt;

import ecal.api.core.Glob;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** An MQTT topic of a bridge: {@code ecal/SITE/KIND/NAME}. The manual has what each kind carries. */
record Address(String site, Kind kind, String name) {
    private static final String ROOT = "ecal";

    enum Kind {
        TOPIC(0, 0),
        // These two outlast a bridge for as long as its messages may wait at the broker.
        TYPE(300, Link.SESSION_SECONDS),
        COUNT(300, Link.SESSION_SECONDS),
        SEEN(300, 24 * 3600),
        SERVICE(30, 20),
        BRIDGE(10, 20),
        CALL(0, 0),
        REPLY(0, 0),
        ASK(0, 0);

        /** The longest pause between two repeats of an announcement. */
        final int pauseSeconds;
        /** How long an announcement holds after three repeats are missing. */
        final int lingerSeconds;

        Kind(int pauseSeconds, int lingerSeconds) {
            this.pauseSeconds = pauseSeconds;
            this.lingerSeconds = lingerSeconds;
        }

        String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static Optional<Address> parse(String topic) {
        String[] levels = topic.split("/", 4);
        if (levels.length < 4 || !levels[0].equals(ROOT) || levels[3].isEmpty()) {
            return Optional.empty();
        }
        return Stream.of(Kind.values())
                .filter(kind -> kind.word().equals(levels[2]))
                .findAny()
                .map(kind -> new Address(Escapes.undo(levels[1]), kind, Escapes.undo(levels[3])));
    }

    /**
     * The filters for some names from some sites, or without any from all. They take more than a glob whose wildcard is not
     * a whole last level. None overlaps another, since a broker may then deliver twice.
     */
    static List<String> filters(Collection<String> sites, Kind kind, Collection<Glob> names) {
        List<String> ends = names.stream().map(Address::filter).distinct().toList();
        List<String> widest = ends.stream()
                .filter(end -> ends.stream().noneMatch(other -> covers(other, end)))
                .toList();
        return (sites.isEmpty()
                        ? Stream.of("+")
                        : sites.stream().map(Escapes::level).distinct())
                .flatMap(site -> widest.stream().map(end -> String.join("/", ROOT, site, kind.word(), end)))
                .toList();
    }

    Address as(Kind other) {
        return new Address(site, other, name);
    }

    @Override
    public String toString() {
        return String.join("/", ROOT, Escapes.level(site), kind.word(), Escapes.levels(name));
    }

    private static String filter(Glob glob) {
        String start = Escapes.levels(glob.text().split("[*?]", -1)[0]);
        return glob.isName() ? start : start.substring(0, start.lastIndexOf('/') + 1) + "#";
    }

    private static boolean covers(String wide, String narrow) {
        return !wide.equals(narrow)
                && wide.endsWith("#")
                && (narrow + "/").startsWith(wide.substring(0, wide.length() - 1));
    }
}
