package ecal.api.codec;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Function;

/** UTF-8 text, announced as eCAL's own bindings announce it. */
enum StringCodec implements Codec<String> {
    INSTANCE;

    private static final DataType TYPE = DataType.of("string", "utf-8");
    /** eCAL 5 and the legacy Python API, with and without the encoding. */
    private static final Set<String> LEGACY_TYPES = Set.of("base:std::string", "std::string");

    private static final char REPLACEMENT = 0xFFFD;

    @Override
    public DataType type() {
        return TYPE;
    }

    @Override
    public PayloadWriter encode(String value) {
        return RawCodecs.BYTES.encode(value.getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public String decode(MemorySegment payload) {
        byte[] bytes = payload.toArray(ValueLayout.JAVA_BYTE);
        String text = new String(bytes, StandardCharsets.UTF_8);
        // The lenient decoder is much faster, and leaves this mark wherever the strict one would fail.
        if (text.indexOf(REPLACEMENT) >= 0 && !Arrays.equals(bytes, text.getBytes(StandardCharsets.UTF_8))) {
            throw new EcalException("the payload is not valid UTF-8; use Codec.bytes() for binary data");
        }
        return text;
    }

    @Override
    public Function<MemorySegment, String> readerFor(DataType announced) {
        return LEGACY_TYPES.contains(announced.toString()) ? this::decode : Codec.super.readerFor(announced);
    }
}
