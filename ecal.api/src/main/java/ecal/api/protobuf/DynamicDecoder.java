package ecal.api.protobuf;

import com.google.protobuf.DynamicMessage;
import ecal.api.codec.Codec;
import ecal.api.codec.Decoder;
import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Reads each publisher's messages by the descriptor that this publisher announces. */
final class DynamicDecoder implements Decoder<DynamicMessage> {
    private static final DataType ANY =
            DataType.of("*", DescriptorSets.ENCODING, "*".getBytes(StandardCharsets.US_ASCII));
    private static final int REMEMBERED = 16;

    /** Every copy of a sample asks for a reader, and protobuf compares descriptors by identity. */
    private final Map<Request, Codec<DynamicMessage>> codecs = new ConcurrentHashMap<>();

    private record Request(DataType type, int depth) {}

    @Override
    public DataType type() {
        return ANY;
    }

    @Override
    public Function<MemorySegment, DynamicMessage> readerFor(DataType announced) {
        return readerFor(announced, Configuration.defaults().limits());
    }

    @Override
    public Function<MemorySegment, DynamicMessage> readerFor(DataType announced, Limits limits) {
        Request request = new Request(announced, limits.descriptorDepth());
        if (codecs.size() >= REMEMBERED && !codecs.containsKey(request)) {
            codecs.clear();
        }
        Codec<DynamicMessage> codec = codecs.computeIfAbsent(
                request,
                _ -> new MessageCodec<>(DynamicMessage.getDefaultInstance(Protobuf.descriptor(announced, limits))));
        return codec::decode;
    }
}
