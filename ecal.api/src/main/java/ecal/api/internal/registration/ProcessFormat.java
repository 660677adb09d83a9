package ecal.api.internal.registration;

import ecal.api.config.Limits;
import ecal.api.core.EntityId;
import ecal.api.core.ProcessState;
import ecal.api.core.ProcessState.Severity;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.util.List;
import java.util.Objects;

/** The {@code Process} message. */
final class ProcessFormat {
    /** For paths, command lines and other text that is only shown. */
    static final int FREE_TEXT_LIMIT = 1 << 21;

    /** Publisher, subscriber, service, monitoring, logging and time: a Java node always has them all. */
    private static final int COMPONENTS = 63;

    private static final List<Severity> SEVERITIES =
            List.of(Severity.UNKNOWN, Severity.HEALTHY, Severity.WARNING, Severity.CRITICAL, Severity.FAILED);

    private ProcessFormat() {}

    static WireWriter encode(ProcessRegistration process) {
        WireWriter state = new WireWriter()
                .number(1, SEVERITIES.indexOf(process.state().severity()))
                .string(2, process.state().info())
                .number(3, process.state().level());
        return new WireWriter()
                .string(2, process.id().hostName())
                .number(3, process.id().processId())
                .string(4, process.origin().processName())
                .string(5, process.origin().unitName())
                .string(6, process.commandLine())
                .message(12, state)
                .number(15, COMPONENTS)
                .string(16, "pub|sub|log|time")
                .string(17, process.version())
                .string(18, process.origin().domain())
                .string(19, Objects.requireNonNullElse(process.configurationFile(), ""))
                .message(ExtensionFormat.FIELD, ExtensionFormat.encode(process.origin(), null));
    }

    static ProcessRegistration decode(WireReader in, Limits limits) throws MalformedException {
        String host = "";
        String processName = "";
        String unitName = "";
        String commandLine = "";
        String version = "";
        String domain = "";
        String configurationFile = null;
        int processId = 0;
        NodeAddress node = NodeAddress.NATIVE;
        ProcessState state = ProcessState.UNKNOWN;
        while (in.next()) {
            switch (in.field()) {
                case 2 -> host = in.asString(limits.nameBytes());
                case 3 -> processId = in.asInt();
                case 4 -> processName = in.asString(FREE_TEXT_LIMIT);
                case 5 -> unitName = in.asString(limits.nameBytes());
                case 6 -> commandLine = in.asString(FREE_TEXT_LIMIT);
                case 12 -> state = decodeState(in.asMessage());
                case 17 -> version = in.asString(limits.nameBytes());
                case 18 -> domain = in.asString(limits.nameBytes());
                case 19 -> configurationFile = in.asString(FREE_TEXT_LIMIT);
                case ExtensionFormat.FIELD ->
                    node = ExtensionFormat.decode(in, limits).node();
                default -> {}
            }
        }
        EntityId id = new EntityId(node.number() != 0 ? node.number() : processId, processId, host);
        Origin origin = new Origin(processName, unitName, domain, node);
        return new ProcessRegistration(id, origin, commandLine, state, version, configurationFile);
    }

    private static ProcessState decodeState(WireReader in) throws MalformedException {
        int severity = 0;
        int level = 0;
        String info = "";
        while (in.next()) {
            switch (in.field()) {
                case 1 -> severity = in.asInt();
                case 2 -> info = in.asString(FREE_TEXT_LIMIT);
                case 3 -> level = in.asInt();
                default -> {}
            }
        }
        boolean known = severity >= 0 && severity < SEVERITIES.size();
        return new ProcessState(known ? SEVERITIES.get(severity) : Severity.UNKNOWN, Math.clamp(level, 0, 5), info);
    }
}
