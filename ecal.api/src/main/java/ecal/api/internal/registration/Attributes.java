package ecal.api.internal.registration;

import ecal.api.config.Limits;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** A topic's string attributes. They travel as a protobuf map that eCAL 5 shows and eCAL 6 skips. */
public final class Attributes {
    /** How many attributes one topic may have. */
    public static final int MAX_COUNT = 64;

    static final int FIELD = 27;

    private Attributes() {}

    /** An immutable copy, sorted by name. */
    public static Map<String, String> copyOf(Map<String, String> attributes) {
        return attributes.isEmpty() ? Map.of() : Collections.unmodifiableMap(new TreeMap<>(attributes));
    }

    static void encode(Map<String, String> attributes, WireWriter out) {
        attributes.forEach((name, value) ->
                out.message(FIELD, new WireWriter().string(1, name).string(2, value)));
    }

    static void decodeInto(Map<String, String> attributes, WireReader in, Limits limits) throws MalformedException {
        String name = "";
        String value = "";
        while (in.next()) {
            switch (in.field()) {
                case 1 -> name = in.asString(limits.nameBytes());
                case 2 -> value = in.asString(limits.nameBytes());
                default -> {}
            }
        }
        attributes.put(name, value);
        if (attributes.size() > MAX_COUNT) {
            throw new MalformedException("it has more than " + MAX_COUNT + " attributes");
        }
    }
}
