package ecal.record.mcap;

import ecal.api.core.DataType;
import ecal.record.io.Fields;
import ecal.record.io.Unreadable;
import ecal.record.model.Contents;
import ecal.record.model.Interner;
import ecal.record.model.Track;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/** The schemas and channels of one file, by their ids. */
final class Catalog {
    /** A channel: a track, and what is the same for all its messages. */
    record Channel(Track track, long clockHigh, long filterId, boolean repeated) {}

    private record TypeKey(int schemaId, DataType names) {}

    private final Interner interner;
    private final Map<Integer, DataType> schemas = new LinkedHashMap<>();
    private final Map<TypeKey, DataType> types = new HashMap<>();
    private final Map<Integer, Channel> channels = new LinkedHashMap<>();
    private final Map<Channel, Integer> twins = new HashMap<>();

    private final Map<BitSet, BitSet> channelSets = new HashMap<>();
    private final Contents contents;

    Catalog(Interner interner, Contents contents) {
        this.contents = contents;
        this.interner = interner;
    }

    /** Takes a schema or a channel, and ignores other records. Files repeat both, and the first counts. */
    void take(int opcode, Fields body) {
        if (opcode == Mcap.SCHEMA) {
            int id = body.u16();
            if (id != 0 && !schemas.containsKey(id)) {
                schemas.put(id, interner.type(DataType.of(body.text(), body.text(), body.bytes(body.u32()))));
            }
        } else if (opcode == Mcap.CHANNEL) {
            channels.computeIfAbsent(body.u16(), _ -> readChannel(body));
        }
    }

    Channel channel(int id) {
        Channel channel = channels.get(id);
        if (channel == null) {
            throw new Unreadable("a message is on channel " + id + ", which is not defined");
        }
        return channel;
    }

    /** Whether the messages of a channel are to be read. */
    boolean offers(int id, Predicate<Track> wanted) {
        Channel channel = channel(id);
        return wanted.test(channel.track()) && !(channel.repeated() && contents.followsPart);
    }

    /** The set of ids that a run keeps. Most chunks of a long recording have the same as others. */
    BitSet share(BitSet ids) {
        interner.charge(0);
        return channelSets.computeIfAbsent(ids, _ -> {
            ids.stream().forEach(this::channel);
            interner.charge(ids.size() / Byte.SIZE);
            return ids;
        });
    }

    int channelCount() {
        return channels.size();
    }

    int schemaCount() {
        return schemas.size();
    }

    /** Lists the tracks, given the number of messages on each channel. */
    void describe(Map<Integer, Long> counts) {
        channels.forEach((id, channel) -> {
            contents.tracks.merge(channel.track(), counts.getOrDefault(id, 0L), Contents::sum);
            if (channel.repeated()) {
                contents.repeats.merge(channel.track(), counts.getOrDefault(id, 0L), Contents::sum);
            }
        });
        Map<Integer, DataType> spare = new LinkedHashMap<>(schemas);
        types.keySet().forEach(used -> spare.remove(used.schemaId()));
        contents.spareSchemas.addAll(spare.values());
    }

    private Channel readChannel(Fields body) {
        int schemaId = body.u16();
        String topic = body.text();
        String encoding = body.text();
        Map<String, String> labels = Mcap.map(body);
        long clockHigh = Mcap.number(labels, Mcap.CLOCK_HIGH);
        long filterId = Mcap.number(labels, Mcap.FILTER_ID);
        boolean repeated = Mcap.number(labels, Mcap.REPEATED) != 0;
        DataType stored = schemas.get(schemaId);
        Unreadable.require(stored != null || schemaId == 0, "a channel has a schema that is not defined");
        Track.Schema schema = stored == null ? null : new Track.Schema(stored.name(), stored.encoding());
        DataType type = types.computeIfAbsent(
                new TypeKey(schemaId, Track.typeOf(encoding, schema, labels)),
                key -> interner.type(
                        stored == null
                                ? key.names()
                                : DataType.of(key.names().name(), key.names().encoding(), stored.descriptor())));
        Track track = interner.track(new Track(topic, type, encoding, schema, labels, 0).upToDate());
        int twin = twins.merge(new Channel(track, clockHigh, filterId, repeated), 1, Integer::sum) - 1;
        return new Channel(twin == 0 ? track : interner.track(track.asTwin(twin)), clockHigh, filterId, repeated);
    }
}
