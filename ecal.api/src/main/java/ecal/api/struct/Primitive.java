package ecal.api.struct;

import java.util.Locale;

/** The built-in types of a descriptor. Text is an array of {@link #UTF8}. */
enum Primitive implements FieldType {
    BOOL(1),
    I8(1),
    U8(1),
    I16(2),
    U16(2),
    I32(4),
    U32(4),
    I64(8),
    U64(8),
    F32(4),
    F64(8),
    UTF8(1);

    private final int size;

    Primitive(int size) {
        this.size = size;
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }
}
