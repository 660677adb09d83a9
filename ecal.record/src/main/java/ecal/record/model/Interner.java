package ecal.record.model;

import ecal.api.core.DataType;
import ecal.record.io.Budget;
import java.util.HashMap;
import java.util.Map;

/** Keeps one of each type and track for all files of a recording, and bounds the memory that opening them takes. */
public final class Interner {
    private final Budget budget = new Budget("its channels, types and indexes", Budget.SHARE);
    private final Map<DataType, DataType> types = new HashMap<>();
    private final Map<Track, Track> tracks = new HashMap<>();

    /** Counts an object that stays in memory, and what it holds. */
    public void charge(long bytes) {
        budget.take(Contents.OBJECT_BYTES + bytes);
    }

    public void charge(Map<String, String> texts) {
        texts.forEach((name, value) -> charge(2L * name.length() + 2L * value.length()));
    }

    public DataType type(DataType type) {
        return types.computeIfAbsent(type, _ -> {
            charge(2L * type.name().length() + 2L * type.encoding().length() + type.descriptorSize());
            return type;
        });
    }

    public Track track(Track track) {
        charge(0);
        return tracks.computeIfAbsent(track, _ -> {
            charge(2L * track.topic().length() + 2L * track.messageEncoding().length());
            charge(track.labels());
            return track;
        });
    }
}
