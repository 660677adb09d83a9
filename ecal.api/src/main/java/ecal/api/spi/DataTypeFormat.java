package ecal.api.spi;

import ecal.api.config.Limits;
import ecal.api.core.DataType;

/** The {@code DataTypeInformation} message. */
public final class DataTypeFormat {
    private DataTypeFormat() {}

    /** Returns its fields. */
    public static WireWriter encode(DataType type) {
        return new WireWriter()
                .string(1, type.name())
                .string(2, type.encoding())
                .bytes(3, type.descriptor());
    }

    /** Before 5.12, eCAL had no such message, and wrote the type as {@code encoding:name}. */
    public static DataType fromLegacy(String text, byte[] descriptor) {
        int colon = text.indexOf(':');
        return DataType.of(text.substring(colon + 1), text.substring(0, Math.max(colon, 0)), descriptor);
    }

    /** Reads its fields. */
    public static DataType decode(WireReader in, Limits limits) throws MalformedException {
        String name = "";
        String encoding = "";
        byte[] descriptor = {};
        while (in.next()) {
            switch (in.field()) {
                case 1 -> name = in.asString(limits.nameBytes());
                case 2 -> encoding = in.asString(limits.nameBytes());
                case 3 -> descriptor = in.asBytes(limits.descriptorBytes());
                default -> {}
            }
        }
        return DataType.of(name, encoding, descriptor);
    }
}
