package ecal.api.internal.registration;

import ecal.api.config.Limits;
import ecal.api.core.Layer;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code TransportLayer} message. Types from 100 on, and field 1000, are this library's own. */
final class LayerFormat {
    private static final int FIRST_PRIVATE_TYPE = 100;
    /** Below this version there is no {@code enabled} flag, and a listed layer is usable. */
    private static final int VERSION = 2;

    private static final int TOKEN = 1000;
    private static final int MAX_FILES = 256;

    private LayerFormat() {}

    static int type(Layer layer) {
        return switch (layer) {
            case UDP -> 1;
            case SHM -> 4;
            case TCP -> 5;
            case IN_PROCESS -> FIRST_PRIVATE_TYPE;
            case RING -> FIRST_PRIVATE_TYPE + 1;
        };
    }

    static @Nullable Layer layer(int type) {
        for (Layer layer : Layer.values()) {
            if (type(layer) == type) {
                return layer;
            }
        }
        return null;
    }

    static boolean isNative(Layer layer) {
        return type(layer) < FIRST_PRIVATE_TYPE;
    }

    static WireWriter encode(LayerEntry entry) {
        LayerOffer offer = entry.offer();
        WireWriter parameters = new WireWriter();
        if (!offer.files().isEmpty()) {
            WireWriter files = new WireWriter();
            offer.files().forEach(file -> files.string(1, file));
            parameters.message(2, files);
        }
        if (offer.layer() == Layer.TCP) {
            parameters.message(4, new WireWriter().number(1, offer.port()));
        }
        return new WireWriter()
                .number(1, type(offer.layer()))
                .number(2, VERSION)
                .flag(3, entry.active())
                .message(5, parameters)
                .flag(6, entry.enabled())
                .number(TOKEN, offer.token());
    }

    /** Adds the entry, unless its type is unknown or already listed. */
    static void decodeInto(List<LayerEntry> entries, WireReader in, Limits limits) throws MalformedException {
        Layer layer = null;
        int version = 0;
        int port = 0;
        long token = 0;
        boolean active = false;
        boolean enabled = false;
        List<String> files = new ArrayList<>();
        while (in.next()) {
            switch (in.field()) {
                case 1 -> layer = layer(in.asInt());
                case 2 -> version = in.asInt();
                case 3 -> active = in.asBoolean();
                case 5 -> port = decodeParameters(in.asMessage(), files, limits);
                case 6 -> enabled = in.asBoolean();
                case TOKEN -> token = in.asLong();
                default -> {}
            }
        }
        if (layer != null) {
            LayerOffer offer = new LayerOffer(layer, List.copyOf(files), port, token);
            if (entries.stream().noneMatch(entry -> entry.offer().layer() == offer.layer())) {
                boolean ecal5 = version < VERSION;
                entries.add(new LayerEntry(offer, enabled || ecal5, active, ecal5));
            }
        }
    }

    /** Collects the file names and returns the port. */
    private static int decodeParameters(WireReader in, List<String> files, Limits limits) throws MalformedException {
        int port = 0;
        while (in.next()) {
            if (in.field() != 2 && in.field() != 4) {
                continue;
            }
            for (WireReader nested = in.asMessage(); nested.next(); ) {
                if (nested.field() == 1 && in.field() == 4) {
                    port = nested.asInt();
                } else if (nested.field() == 1) {
                    files.add(nested.asString(limits.nameBytes()));
                }
                if (files.size() > MAX_FILES || port < 0 || port > 0xFFFF) {
                    throw new MalformedException("it names an invalid port, or more than " + MAX_FILES + " files");
                }
            }
        }
        return port;
    }
}
