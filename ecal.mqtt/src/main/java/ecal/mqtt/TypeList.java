package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;

/** Types as an announcement holds them: for each a line {@code SIZE ENCODING NAME}, and then a descriptor of that size. */
final class TypeList {
    private TypeList() {}

    static byte[] encode(Collection<DataType> types) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (DataType type : types) {
            String line = type.descriptorSize() + " " + Escapes.word(type.encoding()) + " " + Escapes.word(type.name())
                    + "\n";
            bytes.writeBytes(line.getBytes(UTF_8));
            bytes.writeBytes(type.descriptor());
        }
        return bytes.toByteArray();
    }

    /** Throws an {@link IllegalArgumentException} for anything else, and for what the node would refuse. */
    static List<DataType> decode(byte[] bytes, int most, Limits limits) {
        List<DataType> types = new ArrayList<>();
        for (int start = 0; start < bytes.length; ) {
            require(types.size() < most, "it has too many types");
            int end = start;
            while (end < bytes.length && bytes[end] != '\n') {
                end++;
            }
            require(end - start <= 8L * limits.nameBytes(), "a name is beyond java.limits.name_bytes");
            String[] words = new String(bytes, start, end - start, UTF_8).split(" ", -1);
            require(words.length == 3 && words[0].matches("\\d{1,9}"), "it is not a list of types");
            int size = Integer.parseInt(words[0]);
            require(size < bytes.length - end, "a descriptor is cut off");
            require(size <= limits.descriptorBytes(), "a descriptor is beyond java.limits.descriptor_bytes");
            start = end + 1 + size;
            types.add(DataType.of(
                    Escapes.undo(words[2]), Escapes.undo(words[1]), Arrays.copyOfRange(bytes, end + 1, start)));
        }
        return types;
    }

    /** The first eight bytes of the SHA-256 of a type's entry, in hex. */
    static String id(DataType type) {
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance("SHA-256").digest(encode(List.of(type))), 0, Long.BYTES);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("This JDK lacks SHA-256", e);
        }
    }

    /** About the heap that types take. */
    static long weight(Collection<DataType> types) {
        return types.stream()
                .mapToLong(type ->
                        256L + type.descriptorSize() + 2L * type.toString().length())
                .sum();
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
