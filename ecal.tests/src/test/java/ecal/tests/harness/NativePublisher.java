package ecal.tests.harness;

/** A publisher in a {@link NativePeer}. A send must suit its format, and returns what eCAL's send returned. */
public final class NativePublisher extends NativeEntity {
    NativePublisher(NativePeer peer, String topic, NativeOptions options) {
        super(peer, "publisher", topic, options);
    }

    /** Waits until there are exactly this many subscribers. */
    public void awaitSubscribers(int count) {
        awaitConnections(count);
    }

    public boolean send(byte[] content) {
        return sent("send_bytes", Fields.NONE.with("content", content));
    }

    public boolean send(byte[] content, long timeMicros) {
        return sent("send_bytes", Fields.NONE.with("content", content).with("time", timeMicros));
    }

    public boolean sendText(String text) {
        return sent("send_text", Fields.NONE.with("text", text));
    }

    /** Sends a message given in protobuf's text format, which is what a Java message's toString returns. */
    public boolean sendPerson(String textFormat) {
        return sent("send_person", Fields.NONE.with("text", textFormat));
    }

    /** Sends what Python's struct module packs from a format and integers with spaces between them. */
    public boolean sendStruct(String format, String values) {
        return sent("send_struct", Fields.NONE.with("struct", format).with("values", values));
    }

    /** Sends the bytes of {@link Pattern#of}. */
    public boolean sendPattern(int size, long seed) {
        return sent("send_pattern", Fields.NONE.with("size", size).with("seed", seed));
    }

    /** Sends {@link Pattern#numbered} messages from 0 on without a pause, and returns how many sends succeeded. */
    public int sendBurst(int count, int size) {
        Fields request = Fields.NONE.with("count", count).with("size", size).within(Child.PATIENCE);
        return call("send_burst", request).getFirst().integer("sent");
    }

    private boolean sent(String command, Fields request) {
        return call(command, request).getFirst().flag("sent");
    }
}
