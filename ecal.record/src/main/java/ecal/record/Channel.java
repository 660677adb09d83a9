package ecal.record;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.record.model.Library;
import ecal.record.model.Track;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;

/** The messages of one topic, type and publisher in a recording. Immutable. */
public final class Channel {
    final Library library;

    private final Track track;
    private final long messageCount;

    Channel(Library library, Track track, long messageCount) {
        this.library = library;
        this.track = track;
        this.messageCount = messageCount;
    }

    /** {@return the topic's name} */
    public String topic() {
        return track.topic();
    }

    /** {@return the type that the publisher announced} In a foreign MCAP file, it follows from the channel and its schema. */
    public DataType type() {
        return track.type();
    }

    /** {@return the encoding of its schema as MCAP has it, such as {@code ros2msg}, if it has a schema} That may be empty text. */
    public Optional<String> schemaEncoding() {
        return Optional.ofNullable(track.schema()).map(Track.Schema::encoding);
    }

    /**
     * {@return the {@link #schemaEncoding()} that a recorder gives a type}
     *
     * @param type as a publisher announces it
     */
    public static Optional<String> schemaEncodingOf(DataType type) {
        return Optional.ofNullable(Track.of("", type, null, 0).schema()).map(Track.Schema::encoding);
    }

    /** {@return who sent the messages} A measurement before version 6 does not say, and version 6 has only the number. */
    public Optional<EntityId> publisher() {
        return track.publisher();
    }

    /** {@return how many of its last messages are a state, as the publisher kept them for late subscribers} */
    public int history() {
        return track.history();
    }

    /** {@return the channel's metadata, as MCAP has it} */
    public Map<String, String> metadata() {
        return Collections.unmodifiableMap(track.labels());
    }

    /** {@return how many messages the recording has on this channel} */
    public long messageCount() {
        return messageCount;
    }

    @Override
    public String toString() {
        return "channel of '" + topic() + "'";
    }
}
