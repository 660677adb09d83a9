package ecal.api.spi;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;

/** The {@code DataTypeInformation} message. */
public final class DataTypeFormat {
    /** Many entities announce one type, whose descriptor then takes its memory once. */
    private static final Map<DataType, WeakReference<DataType>> SHARED = new WeakHashMap<>();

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
        return shared(DataType.of(text.substring(colon + 1), text.substring(0, Math.max(colon, 0)), descriptor));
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
        return shared(DataType.of(name, encoding, descriptor));
    }

    private static DataType shared(DataType type) {
        synchronized (SHARED) {
            DataType known = SHARED.computeIfAbsent(type, WeakReference::new).get();
            return known == null ? type : known;
        }
    }
}
