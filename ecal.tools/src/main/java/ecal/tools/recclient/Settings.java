package ecal.tools.recclient;

import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.TopicInfo;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** What the controller has set. */
record Settings(double bufferSeconds, boolean buffering, Topics topics, Set<String> addons) {
    static final Settings INITIAL = new Settings(0, false, new Topics(Set.of(), "all", Set.of()), Set.of());

    private static final String SECONDS = "max_pre_buffer_length_secs";
    private static final String BUFFERING = "pre_buffering_enabled";
    private static final String HOSTS = "host_filter";
    private static final String MODE = "record_mode";
    private static final String LISTED = "listed_topics";
    private static final String ADDONS = "enabled_addons";

    /** Which topics to record. The listed names are no globs. */
    record Topics(Set<String> hosts, String mode, Set<String> listed) {
        boolean wants(TopicInfo end) {
            boolean isPublishedThere = end.kind() == EntityInfo.Kind.PUBLISHER
                    && hosts.contains(end.id().hostName());
            return (hosts.isEmpty() || isPublishedThere)
                    && (mode.equals("all") || listed.contains(end.name()) == mode.equals("whitelist"));
        }
    }

    /** Takes all of the changes, or refuses all. */
    Settings with(Items changes) {
        String mode = changes.text(MODE, topics.mode).toLowerCase(Locale.ROOT);
        if (!Set.of("all", "blacklist", "whitelist").contains(mode)) {
            throw new Refusal(MODE + " must be all, blacklist or whitelist, but is '" + mode + "'");
        }
        Set<String> listed = changes.list(LISTED, changes.map().containsKey(MODE) ? Set.of() : topics.listed);
        return new Settings(
                seconds(changes.text(SECONDS, String.valueOf(bufferSeconds))),
                changes.flag(BUFFERING, buffering),
                new Topics(changes.list(HOSTS, topics.hosts), mode, listed),
                changes.list(ADDONS, addons));
    }

    /** Without pre-buffering the buffer still keeps the latched messages, with which each job starts. */
    Duration span() {
        return Duration.ofNanos(buffering ? Math.max(1, (long) (bufferSeconds * 1e9)) : 1);
    }

    Map<String, String> items() {
        return Map.of(
                SECONDS, String.valueOf(bufferSeconds),
                BUFFERING, String.valueOf(buffering),
                HOSTS, String.join("\n", topics.hosts),
                MODE, topics.mode,
                LISTED, String.join("\n", topics.listed),
                ADDONS, String.join("\n", addons));
    }

    private static double seconds(String text) {
        try {
            double seconds = Double.parseDouble(text);
            if (seconds >= 0 && seconds <= 1e9) {
                return seconds;
            }
        } catch (NumberFormatException _) {
            // The same words fit.
        }
        throw new Refusal(SECONDS + " must be a number from 0 to 1e9, but is '" + text + "'");
    }
}
