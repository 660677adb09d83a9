package ecal.tests.harness;

/** What a native subscriber reports about one message. */
public final class NativeMessage {
    private final Fields fields;

    NativeMessage(Fields fields) {
        this.fields = fields;
    }

    public int size() {
        return fields.integer("size");
    }

    public long crc32() {
        return fields.number("crc32");
    }

    public long clock() {
        return fields.number("clock");
    }

    public long timeMicros() {
        return fields.number("time");
    }

    /** The publisher's process id; 0 if a message over UDP or TCP does not carry it. */
    public long publisherPid() {
        return fields.number("pid");
    }

    public long publisherId() {
        return Long.parseUnsignedLong(fields.text("publisher_id"));
    }

    /** The publisher's type name; empty if its registration has not arrived. */
    public String typeName() {
        return fields.text("type_name");
    }

    public String encoding() {
        return fields.text("encoding");
    }

    /** The bytes of a message of at most 4,096 bytes. */
    public byte[] content() {
        return fields.bytes("content");
    }

    /** What the wheel's binding decoded: the string, or a protobuf message in text format on one line. */
    public String text() {
        return fields.text("text");
    }

    @Override
    public String toString() {
        return fields.values().toString();
    }
}
