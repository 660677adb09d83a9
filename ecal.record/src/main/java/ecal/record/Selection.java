package ecal.record;

import ecal.api.core.Glob;
import ecal.record.model.Filter;
import ecal.record.model.Nanos;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * Which messages to record, read, export or play. Immutable.
 *
 * <p>A pattern is a topic's name, or a glob in which {@code *} stands for any text and {@code ?} for one character.
 */
public final class Selection {
    private static final Selection ALL = new Selection(new Filter(List.of(), List.of(), 0, Long.MAX_VALUE));

    final Filter filter;

    private Selection(Filter filter) {
        this.filter = filter;
    }

    /** {@return every message} */
    public static Selection all() {
        return ALL;
    }

    /**
     * {@return the messages of some topics}
     *
     * @param patterns names or globs; none selects all topics
     */
    public static Selection topics(String... patterns) {
        return new Selection(new Filter(Stream.of(patterns).map(Glob::new).toList(), List.of(), 0, Long.MAX_VALUE));
    }

    /**
     * {@return a copy that leaves out more topics}
     *
     * @param patterns names or globs
     */
    public Selection except(String... patterns) {
        List<Glob> excluded = Stream.concat(
                        filter.excluded().stream(), Stream.of(patterns).map(Glob::new))
                .toList();
        return new Selection(new Filter(filter.included(), excluded, filter.from(), filter.until()));
    }

    /**
     * {@return a copy that starts at a receive time} A reader seeks there without reading what comes before.
     *
     * @param time included
     */
    public Selection from(Instant time) {
        return new Selection(new Filter(filter.included(), filter.excluded(), Nanos.of(time), filter.until()));
    }

    /**
     * {@return a copy that ends at a receive time}
     *
     * @param time included
     */
    public Selection until(Instant time) {
        return new Selection(new Filter(filter.included(), filter.excluded(), filter.from(), Nanos.of(time)));
    }

    /**
     * {@return whether a topic is selected}
     *
     * @param topic its name
     */
    public boolean includes(String topic) {
        return filter.admits(topic);
    }
}
