package ecal.tests.harness;

import ecal.api.core.DataType;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** The format and settings of a native publisher or subscriber. Immutable. What is not set comes from the sandbox. */
public final class NativeOptions {
    /** A transport layer of native eCAL. */
    public enum Layer {
        SHM,
        UDP,
        TCP
    }

    private final Fields fields;

    private NativeOptions(Fields fields) {
        this.fields = fields;
    }

    /** Raw bytes without type information. */
    public static NativeOptions bytes() {
        return format("bytes");
    }

    /** Raw bytes that announce a type. */
    public static NativeOptions bytes(String typeName, String encoding, byte[] descriptor) {
        return bytes().with("type_name", typeName).with("encoding", encoding).with("descriptor", descriptor);
    }

    /** The wheel's string binding. */
    public static NativeOptions text() {
        return format("text");
    }

    /** The wheel's protobuf binding with pb.People.Person. */
    public static NativeOptions person() {
        return format("person");
    }

    /** For publishers: the wheel's protobuf binding with a class made from this type. The wheel writes the descriptor. */
    public static NativeOptions protobuf(DataType type) {
        return format("protobuf").with("type_name", type.name()).with("descriptor", type.descriptor());
    }

    /** For subscribers: the wheel's protobuf binding that decodes with the publisher's descriptor. */
    public static NativeOptions dynamic() {
        return format("dynamic");
    }

    /** For subscribers: keeps only a tally of {@link Pattern#numbered} messages. */
    public static NativeOptions burst() {
        return format("burst");
    }

    /** For subscribers of bytes: a message's text is what Python's struct module unpacks with this format. */
    public NativeOptions struct(String format) {
        return with("struct", format);
    }

    /** Enables these layers and disables the others. */
    public NativeOptions layers(Layer... enabled) {
        return with("layers", names(enabled));
    }

    public NativeOptions priorityLocal(Layer... order) {
        return with("priority_local", names(order));
    }

    public NativeOptions priorityNetwork(Layer... order) {
        return with("priority_network", names(order));
    }

    public NativeOptions zeroCopy(boolean enabled) {
        return with("zero_copy", enabled);
    }

    public NativeOptions bufferCount(int count) {
        return with("buffer_count", count);
    }

    public NativeOptions acknowledgeTimeout(Duration timeout) {
        return with("acknowledge_ms", timeout.toMillis());
    }

    /**
     * Records connection events. The wheel can deadlock if it creates or closes an entity just as an event is due, so
     * wait for the expected events first.
     */
    public NativeOptions events() {
        return with("events", true);
    }

    Fields fields() {
        return fields;
    }

    private NativeOptions with(String key, Object value) {
        return new NativeOptions(fields.with(key, value));
    }

    private static NativeOptions format(String format) {
        return new NativeOptions(Fields.NONE.with("format", format));
    }

    private static String names(Layer... layers) {
        return Arrays.stream(layers)
                .map(layer -> layer.name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(","));
    }
}
