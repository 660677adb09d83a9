package ecal.api.internal.registration;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.ExtensionFormat.Extension;
import ecal.api.internal.registration.ServiceRegistration.MethodEntry;
import ecal.api.service.MethodSignature;
import ecal.api.spi.DataTypeFormat;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** The {@code Service} and {@code Client} messages, which agree up to field 6. */
enum ServiceFormat {
    SERVER(Role.SERVER, 9, 8, 10),
    CLIENT(Role.CLIENT, 7, 9, 8);

    private static final int PORT = 11;
    /** In a client this field is the id. */
    private static final int BARE_PORT = 7;

    private static final int MAX_METHODS = 4096;

    private final Role role;
    private final int idField;
    private final int methodField;
    private final int versionField;

    ServiceFormat(Role role, int idField, int methodField, int versionField) {
        this.role = role;
        this.idField = idField;
        this.methodField = methodField;
        this.versionField = versionField;
    }

    WireWriter encode(ServiceRegistration service) {
        WireWriter out = new WireWriter()
                .string(2, service.id().hostName())
                .string(3, service.origin().processName())
                .string(4, service.origin().unitName())
                .number(5, service.id().processId())
                .string(6, service.name())
                .entityNumber(idField, service.id().number())
                .number(versionField, service.version())
                .number(PORT, service.port());
        if (this == SERVER) {
            out.number(BARE_PORT, service.barePort());
        }
        service.methods().forEach(method -> out.message(methodField, encodeMethod(method)));
        return out.message(ExtensionFormat.FIELD, ExtensionFormat.encode(service.origin(), service.stats()));
    }

    ServiceRegistration decode(WireReader in, Limits limits) throws MalformedException {
        String host = "";
        String processName = "";
        String unitName = "";
        String name = "";
        int processId = 0;
        int version = 0;
        int port = 0;
        int barePort = 0;
        Extension extension = Extension.NONE;
        OptionalLong number = OptionalLong.empty();
        List<MethodEntry> methods = new ArrayList<>();
        while (in.next()) {
            switch (in.field()) {
                case 2 -> host = in.asString(limits.nameBytes());
                case 3 -> processName = in.asString(ProcessFormat.FREE_TEXT_LIMIT);
                case 4 -> unitName = in.asString(limits.nameBytes());
                case 5 -> processId = in.asInt();
                case 6 -> name = in.asString(limits.nameBytes());
                case PORT -> port = this == SERVER ? in.asInt() : 0;
                case ExtensionFormat.FIELD -> extension = ExtensionFormat.decode(in, limits);
                default -> {
                    if (in.field() == idField) {
                        number = OptionalLong.of(in.asEntityNumber());
                    } else if (in.field() == BARE_PORT) {
                        barePort = in.asInt();
                    } else if (in.field() == versionField) {
                        version = in.asInt();
                    } else if (in.field() == methodField) {
                        decodeMethodInto(methods, in.asMessage(), limits);
                    }
                }
            }
        }
        if (number.isEmpty() || name.isEmpty() || ((port | barePort) & ~0xFFFF) != 0) {
            throw new MalformedException("it lacks the service's id or name, or names an invalid port");
        }
        EntityId id = new EntityId(number.getAsLong(), processId, host);
        Origin origin = new Origin(processName, unitName, host, extension.node());
        return new ServiceRegistration(
                role, id, origin, name, List.copyOf(methods), version, port, barePort, extension.stats());
    }

    /** eCAL 5 reads the types from fields 2, 3, 5 and 6. */
    private static WireWriter encodeMethod(MethodEntry entry) {
        DataType request = entry.method().requestType();
        DataType response = entry.method().responseType();
        return new WireWriter()
                .string(1, entry.method().name())
                .string(2, request.name())
                .string(3, response.name())
                .number(4, entry.calls())
                .bytes(5, request.descriptor())
                .bytes(6, response.descriptor())
                .message(7, DataTypeFormat.encode(request))
                .message(8, DataTypeFormat.encode(response));
    }

    private static void decodeMethodInto(List<MethodEntry> methods, WireReader in, Limits limits)
            throws MalformedException {
        if (methods.size() >= MAX_METHODS) {
            throw new MalformedException("it lists more than " + MAX_METHODS + " methods");
        }
        String name = "";
        long calls = 0;
        TypeFields request = new TypeFields();
        TypeFields response = new TypeFields();
        while (in.next()) {
            switch (in.field()) {
                case 1 -> name = in.asString(limits.nameBytes());
                case 2 -> request.oldName = in.asString(limits.nameBytes());
                case 3 -> response.oldName = in.asString(limits.nameBytes());
                case 4 -> calls = in.asLong();
                case 5 -> request.oldDescriptor = in.asBytes(limits.descriptorBytes());
                case 6 -> response.oldDescriptor = in.asBytes(limits.descriptorBytes());
                case 7 -> request.type = DataTypeFormat.decode(in.asMessage(), limits);
                case 8 -> response.type = DataTypeFormat.decode(in.asMessage(), limits);
                default -> {}
            }
        }
        methods.add(new MethodEntry(MethodSignature.of(name, request.toType(), response.toType()), calls));
    }

    private static final class TypeFields {
        private DataType type = DataType.NONE;
        private String oldName = "";
        private byte[] oldDescriptor = {};

        DataType toType() {
            return type.equals(DataType.NONE) ? DataType.of(oldName, "", oldDescriptor) : type;
        }
    }
}
