package ecal.api.internal.registration;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.Stats;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.spi.DataTypeFormat;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The private field by which Java nodes recognise each other. Native eCAL skips it.
 *
 * <pre>
 * 1 magic (first, varint)   2 node   3 clock   4 reliable   5 repeated private layer
 * 6 repeated pairing { 1 peer, 2 layer type, 3 number, 4 since, 5 drops, 6 connected, 7 earlier end }
 * 8 repeated refusal { 1 publisher, 2 reason }   9 number of the type   10 repeated earlier type { 1 number, 2 type }
 * 11 history   12 {@link StatsFormat stats}   13 latest only   14 port for links
 * </pre>
 */
final class ExtensionFormat {
    static final int FIELD = 1000;

    /**
     * "eCAL4J" in ASCII, and the version of all that Java nodes add to eCAL. Nodes of two versions take each other for
     * native ones. Another implementation may use the same field number for something else.
     */
    private static final long MAGIC = 0x6543414C344A_03L;

    private static final int MAX_BYTES_PER_CHAR = 3;

    private ExtensionFormat() {}

    record Extension(
            NodeAddress node,
            List<LayerEntry> layers,
            Handshake handshake,
            @Nullable Stats stats,
            boolean latestOnly) {
        static final Extension NONE = new Extension(NodeAddress.NATIVE, List.of(), Handshake.NONE, null, false);
    }

    static WireWriter encode(long node) {
        return new WireWriter().number(1, MAGIC).number(2, node);
    }

    static WireWriter encode(Origin origin, @Nullable Stats stats) {
        WireWriter out = encode(origin.node()).number(14, origin.address().port());
        return stats == null ? out : out.message(12, StatsFormat.encode(stats));
    }

    static WireWriter encode(TopicRegistration topic) {
        Handshake handshake = topic.handshake();
        WireWriter out = encode(topic.origin(), topic.figures().stats())
                .flag(13, topic.figures().latestOnly())
                .number(3, handshake.clock())
                .flag(4, handshake.reliable())
                .number(9, handshake.type())
                .number(11, handshake.history());
        handshake
                .earlierTypes()
                .forEach((number, type) ->
                        out.message(10, new WireWriter().number(1, number).message(2, DataTypeFormat.encode(type))));
        for (LayerEntry entry : topic.layers()) {
            if (!LayerFormat.isNative(entry.offer().layer())) {
                out.message(5, LayerFormat.encode(entry));
            }
        }
        for (Pairing pairing : handshake.pairings()) {
            out.message(
                    6,
                    new WireWriter()
                            .number(1, pairing.peer())
                            .number(2, LayerFormat.type(pairing.layer()))
                            .number(3, pairing.number())
                            .number(4, pairing.since())
                            .number(5, pairing.drops())
                            .flag(6, pairing.connected())
                            .number(7, pairing.earlierEnd()));
        }
        handshake
                .refusals()
                .forEach((publisher, reason) ->
                        out.message(8, new WireWriter().number(1, publisher).string(2, reason)));
        return out;
    }

    /** Reads the field at which the reader stands. */
    static Extension decode(WireReader field, Limits limits) throws MalformedException {
        if (!startsWithMagic(field)) {
            return Extension.NONE;
        }
        long node = 0;
        long clock = 0;
        boolean reliable = false;
        int port = 0;
        int history = 0;
        Stats stats = null;
        boolean latestOnly = false;
        int type = 0;
        Map<Integer, DataType> earlierTypes = new HashMap<>();
        List<LayerEntry> layers = new ArrayList<>();
        List<Pairing> pairings = new ArrayList<>();
        Map<Long, String> refusals = new HashMap<>();
        for (WireReader in = field.asMessage(); in.next(); ) {
            switch (in.field()) {
                case 2 -> node = in.asLong();
                case 3 -> clock = in.asLong();
                case 4 -> reliable = in.asBoolean();
                case 5 -> LayerFormat.decodeInto(layers, in.asMessage(), limits);
                case 6 -> decodePairingInto(pairings, in.asMessage(), limits);

                case 8 -> decodeRefusalInto(refusals, in.asMessage());
                case 9 -> type = in.asInt();
                case 11 -> history = Math.max(0, in.asInt());
                case 10 -> decodeTypeInto(earlierTypes, in.asMessage(), limits);
                case 12 -> stats = StatsFormat.decode(in.asMessage());
                case 13 -> latestOnly = in.asBoolean();
                case 14 -> port = in.asInt() & 0xFFFF;
                default -> {}
            }
        }
        return new Extension(
                new NodeAddress(node, port),
                layers,
                new Handshake(
                        clock,
                        reliable,
                        history,
                        type,
                        Map.copyOf(earlierTypes),
                        List.copyOf(pairings),
                        Map.copyOf(refusals)),
                stats,
                latestOnly);
    }

    static boolean startsWithMagic(WireReader field) {
        try {
            WireReader in = field.asMessage();
            return in.next() && in.field() == 1 && in.asLong() == MAGIC;
        } catch (MalformedException _) {
            return false;
        }
    }

    private static void decodePairingInto(List<Pairing> pairings, WireReader in, Limits limits)
            throws MalformedException {
        if (pairings.size() >= limits.entities()) {
            throw new MalformedException("it lists more than " + limits.entities() + " connections");
        }
        long peer = 0;
        long number = 0;
        long since = Pairing.PENDING;
        long drops = 0;
        long earlierEnd = 0;
        boolean connected = false;
        Layer layer = null;
        while (in.next()) {
            switch (in.field()) {
                case 1 -> peer = in.asLong();
                case 2 -> layer = LayerFormat.layer(in.asInt());
                case 3 -> number = in.asLong();
                case 4 -> since = in.asLong();
                case 5 -> drops = in.asLong();
                case 7 -> earlierEnd = in.asLong();
                case 6 -> connected = in.asBoolean();
                default -> {}
            }
        }
        if (layer != null) {
            pairings.add(new Pairing(peer, layer, number, since, drops, connected, earlierEnd));
        }
    }

    private static void decodeRefusalInto(Map<Long, String> refusals, WireReader in) throws MalformedException {
        if (refusals.size() >= Handshake.MAX_REFUSALS) {
            throw new MalformedException("it lists more than " + Handshake.MAX_REFUSALS + " refusals");
        }
        long publisher = 0;
        String reason = "";
        while (in.next()) {
            switch (in.field()) {
                case 1 -> publisher = in.asLong();
                case 2 -> reason = in.asString(Handshake.MAX_REFUSAL_LENGTH * MAX_BYTES_PER_CHAR);
                default -> {}
            }
        }
        refusals.put(publisher, reason);
    }

    private static void decodeTypeInto(Map<Integer, DataType> types, WireReader in, Limits limits)
            throws MalformedException {
        if (types.size() >= Handshake.MAX_EARLIER_TYPES) {
            throw new MalformedException("it lists more than " + Handshake.MAX_EARLIER_TYPES + " earlier types");
        }
        int number = 0;
        while (in.next()) {
            if (in.field() == 1) {
                number = in.asInt();
            } else if (in.field() == 2) {
                types.put(number, DataTypeFormat.decode(in.asMessage(), limits));
            }
        }
    }
}
