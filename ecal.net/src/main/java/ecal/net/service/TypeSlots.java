package ecal.net.service;

import ecal.api.core.DataType;
import ecal.api.spi.DataTypeFormat;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The types that have passed on a connection between Java nodes. Each payload names its type by a slot, and spells it out
 * only when the slot gets a new one. Not thread-safe.
 */
final class TypeSlots {
    static final int SLOT = 1000;
    static final int TYPE = 1001;
    private static final int COUNT = 16;

    private final @Nullable DataType[] sent = new DataType[COUNT];
    private final @Nullable DataType[] received = new DataType[COUNT];
    private int next;

    void write(WireWriter fields, DataType type) {
        int index = Arrays.asList(sent).indexOf(type);
        if (index < 0) {
            index = next;
            next = (next + 1) % COUNT;
            fields.message(TYPE, DataTypeFormat.encode(type));
            sent[index] = type;
        }
        fields.number(SLOT, index + 1L);
    }

    /** Slots count from 1. */
    DataType read(int slot, @Nullable DataType spelledOut) throws MalformedException {
        DataType type = slot < 1 || slot > COUNT ? null : spelledOut != null ? spelledOut : received[slot - 1];
        if (type == null) {
            throw new MalformedException("it refers to a type that was never sent");
        }
        received[slot - 1] = type;
        return type;
    }
}
