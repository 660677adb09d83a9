package ecal.record.model;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.record.io.Unreadable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What opening one file has found. Its reader fills it, and afterwards it stays as it is. */
public final class Contents {
    /** About what an object with its references and its place in a collection takes. */
    public static final int OBJECT_BYTES = 128;

    public final Path file;
    /** With the number of their messages. */
    public final Map<Track, Long> tracks = new LinkedHashMap<>();

    /** Of those, how many repeat the latched messages of earlier parts. */
    public final Map<Track, Long> repeats = new HashMap<>();

    public final List<Timeline.Step> steps = new ArrayList<>();
    public final List<Run> runs = new ArrayList<>();
    public final List<Extras.Attached> attachments = new ArrayList<>();
    public final List<Extras.Note> notes = new ArrayList<>();
    /** MCAP schemas that no channel uses, each as a name, an encoding and data. */
    public final List<DataType> spareSchemas = new ArrayList<>();
    /** By topic, the messages that the recorder missed. */
    public final Map<String, Long> losses = new HashMap<>();
    /** What a reader should know, though no stored message is lost by it. */
    public final List<String> warnings = new ArrayList<>();
    /** What the file says that it lacks. */
    public final List<String> lacks = new ArrayList<>();
    /** Whether messages may be missing at its end. */
    public boolean cutOff;
    /** The parts that cannot be read. */
    public final List<EcalException> damage = new ArrayList<>();

    public String profile = "";
    /** The id that the files of a split recording share, if it has one. */
    public String series = "";

    public int part;
    /** The one in its name, which is higher than the part's if names were taken. */
    public int number;
    /** Whether the part before it is being read too, so that its repeats are not needed. Its library sets this. */
    public boolean followsPart;
    /** Whether a further part was begun. */
    public boolean continued;

    public Contents(Path file) {
        this.file = file;
    }

    /** Runs a step, whose failure counts as damage. Only the first hundred are kept. */
    public void attempt(Runnable step) {
        try {
            step.run();
        } catch (Unreadable e) {
            if (damage.size() < 100) {
                damage.add(e.in(file));
            }
        }
    }

    /** Adds two counts from a file, which may claim anything. */
    public static long sum(long one, long other) {
        return one + other < 0 ? Long.MAX_VALUE : one + other;
    }
}
