package ecal.api.internal.registration;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.ExtensionFormat.Extension;
import ecal.api.internal.registration.TopicFigures.Latency;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.spi.DataTypeFormat;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** The {@code Topic} message. */
final class TopicFormat {
    static final int NUMBER = 6;
    static final int NAME = 7;

    private TopicFormat() {}

    static WireWriter encode(TopicRegistration topic) {
        TopicFigures figures = topic.figures();
        WireWriter out = new WireWriter()
                .string(2, topic.id().hostName())
                .number(3, topic.id().processId())
                .string(4, topic.origin().processName())
                .string(5, topic.origin().unitName())
                .entityNumber(NUMBER, topic.id().number())
                .string(NAME, topic.name());
        for (LayerEntry entry : topic.layers()) {
            if (LayerFormat.isNative(entry.offer().layer())) {
                out.message(12, LayerFormat.encode(entry));
            }
        }
        Attributes.encode(topic.attributes(), out);
        return out.number(13, figures.lastSize())
                .number(16, figures.localConnections())
                .number(17, figures.externalConnections())
                .number(18, figures.drops())
                .number(19, figures.filterId())
                .number(20, figures.dataClock())
                .number(21, figures.milliHertz())
                .string(28, topic.origin().domain())
                .message(30, DataTypeFormat.encode(topic.type()))
                .message(31, encode(figures.latency()))
                .message(ExtensionFormat.FIELD, ExtensionFormat.encode(topic));
    }

    static TopicRegistration decode(Role role, WireReader in, Limits limits) throws MalformedException {
        String host = "";
        String processName = "";
        String unitName = "";
        String name = "";
        String domain = "";
        int processId = 0;
        OptionalLong number = OptionalLong.empty();
        DataType type = DataType.NONE;
        String legacyName = "";
        byte[] legacyDescriptor = {};
        List<LayerEntry> layers = new ArrayList<>();
        Map<String, String> attributes = new HashMap<>();
        int size = 0;
        int local = 0;
        int external = 0;
        int drops = 0;
        long filterId = 0;
        long clock = 0;
        int milliHertz = 0;
        Latency latency = Latency.NONE;
        Extension extension = Extension.NONE;
        while (in.next()) {
            switch (in.field()) {
                case 2 -> host = in.asString(limits.nameBytes());
                case 3 -> processId = in.asInt();
                case 4 -> processName = in.asString(ProcessFormat.FREE_TEXT_LIMIT);
                case 5 -> unitName = in.asString(limits.nameBytes());
                case NUMBER -> number = OptionalLong.of(in.asEntityNumber());
                case NAME -> name = in.asString(limits.nameBytes());
                case 9 -> legacyName = in.asString(2 * limits.nameBytes());
                case 10 -> legacyDescriptor = in.asBytes(limits.descriptorBytes());
                case 12 -> LayerFormat.decodeInto(layers, in.asMessage(), limits);
                case 13 -> size = in.asInt();
                case 16 -> local = in.asInt();
                case 17 -> external = in.asInt();
                case 18 -> drops = in.asInt();
                case 19 -> filterId = in.asLong();
                case 20 -> clock = in.asLong();
                case 21 -> milliHertz = in.asInt();
                case Attributes.FIELD -> Attributes.decodeInto(attributes, in.asMessage(), limits);
                case 28 -> domain = in.asString(limits.nameBytes());
                case 30 -> type = DataTypeFormat.decode(in.asMessage(), limits);
                case 31 -> latency = decodeLatency(in.asMessage());
                case ExtensionFormat.FIELD -> extension = ExtensionFormat.decode(in, limits);
                default -> {}
            }
        }
        if (number.isEmpty() || name.isEmpty()) {
            throw new MalformedException("it lacks the topic's id or name");
        }
        layers.addAll(extension.layers());
        return new TopicRegistration(
                role,
                new EntityId(number.getAsLong(), processId, host),
                new Origin(processName, unitName, domain.isEmpty() ? host : domain, extension.node()),
                name,
                type.equals(DataType.NONE) ? DataTypeFormat.fromLegacy(legacyName, legacyDescriptor) : type,
                List.copyOf(layers),
                new TopicFigures(
                        size,
                        local,
                        external,
                        drops,
                        filterId,
                        clock,
                        milliHertz,
                        latency,
                        extension.stats(),
                        extension.latestOnly()),
                extension.handshake(),
                Attributes.copyOf(attributes));
    }

    private static WireWriter encode(Latency latency) {
        return new WireWriter()
                .number(1, latency.count())
                .real(2, latency.latest())
                .real(3, latency.min())
                .real(4, latency.max())
                .real(5, latency.mean())
                .real(6, latency.variance());
    }

    private static Latency decodeLatency(WireReader in) throws MalformedException {
        long count = 0;
        double[] byField = new double[7];
        while (in.next()) {
            if (in.field() == 1) {
                count = in.asLong();
            } else if (in.field() < byField.length) {
                byField[in.field()] = in.asDouble();
            }
        }
        return new Latency(count, byField[2], byField[3], byField[4], byField[5], byField[6]);
    }
}
