package ecal.record.hdf5;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import java.util.List;
import java.util.Optional;

/**
 * A group whose members are link messages: version u8, flags u8, then as the flags say a kind u8, an order u64 and a
 * character set u8, the name's length in 1 to 8 bytes, the name, and the header's address.
 */
record Links(Inputs.Input file, NamedMessages links) implements Group {
    private static final int HAS_ORDER = 4;
    private static final int HAS_KIND = 8;
    private static final int HAS_CHARACTER_SET = 16;

    @Override
    public Optional<Header> find(String name) {
        return links.candidates(name.getBytes(ISO_8859_1)).stream()
                .filter(link -> takeName(link).equals(name))
                .findFirst()
                .map(link -> new Header(file, link.u64()));
    }

    @Override
    public boolean isEmpty() {
        return links.isEmpty();
    }

    @Override
    public List<String> shortNames() {
        return links.map(link -> {
            String name = takeName(link);
            return name.substring(0, Math.min(name.length(), 32));
        });
    }

    private static String takeName(Fields link) {
        int flags = link.skip(1).u8();
        if ((flags & HAS_KIND) != 0 && link.u8() != 0) {
            throw Hdf5.unsupported("soft links");
        }
        link.skip(((flags & HAS_ORDER) == 0 ? 0 : Long.BYTES) + ((flags & HAS_CHARACTER_SET) == 0 ? 0 : 1));
        return new String(link.bytes(link.unsigned(1 << (flags & 3))), ISO_8859_1);
    }
}
