package ecal.record.model;

import ecal.api.core.DataType;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Writes a recording in one format. Not thread-safe. A failure to write is an {@link ecal.api.core.EcalException}. */
public interface Sink extends AutoCloseable {
    /** Stores a track even if no message follows. It comes before all messages. */
    void declare(Track track);

    /** Stores an MCAP schema that no channel uses. */
    void declare(DataType schema);

    /** The entry's array is free again when this returns. */
    void write(Entry entry);

    void attach(Extras.Attached attachment, byte[] content);

    void note(Extras.Note note);

    /** Adds to the counts of lost messages, by topic. */
    void addLosses(Map<String, Long> losses);

    /** Precedes the messages that were received after it. */
    void addStep(Timeline.Step step);

    /** Stores a sentence on what the recording lacks. */
    void addLack(String lack);

    /** The files that hold messages. */
    List<Path> files();

    /** What the format could not hold as it was. */
    List<String> warnings();

    @Override
    void close();
}
