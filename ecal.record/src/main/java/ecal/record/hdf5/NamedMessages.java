package ecal.record.hdf5;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The links or the attributes of one object. A few lie in its header. Many or large ones lie in a heap, and a tree finds them
 * by the hashes of their names.
 *
 * <pre>
 * link info, attribute info  version u8, flags u8, an order if flag 1 is set, the heap's address, the tree's address
 * a link's record            hash u32, heap id [7]
 * an attribute's record      heap id [8], flags u8, order u32, hash u32
 * </pre>
 */
final class NamedMessages {
    private final List<Fields> inHeader;
    private final @Nullable Dense dense;

    private record Dense(FractalHeap heap, BTree tree, boolean links) {
        List<Fields> records(long low, long high) {
            ToLongFunction<Fields> hash = record -> record.skip(links ? 0 : 13).u32();
            return tree.between(low, high, hash);
        }

        Fields message(Fields record) {
            return heap.get(links ? record.skip(Integer.BYTES).part(7) : record.part(Long.BYTES));
        }
    }

    NamedMessages(Inputs.Input file, List<Fields> inHeader, List<Fields> info, boolean links) {
        this.inHeader = inHeader;
        Fields fields = info.isEmpty() ? null : info.getFirst();
        long heap = fields == null
                ? Hdf5.NO_ADDRESS
                : fields.skip((fields.skip(1).u8() & 1) * (links ? 8L : 2L)).u64();
        dense = fields == null || heap == Hdf5.NO_ADDRESS
                ? null
                : new Dense(new FractalHeap(file, heap), new BTree(file, fields.u64()), links);
    }

    /** The messages that may have a name. */
    List<Fields> candidates(byte[] name) {
        long hash = Lookup3.of(name, name.length);
        Stream<Fields> stored = dense == null
                ? Stream.of()
                : dense.records(hash, hash).stream().limit(8).map(dense::message);
        return Stream.concat(inHeader.stream().map(Fields::copy), stored).toList();
    }

    boolean isEmpty() {
        return inHeader.isEmpty() && (dense == null || dense.tree().isEmpty());
    }

    <T> List<T> map(Function<Fields, T> part) {
        List<T> all =
                new ArrayList<>(inHeader.stream().map(Fields::copy).map(part).toList());
        if (dense != null) {
            dense.records(0, Long.MAX_VALUE).stream()
                    .map(dense::message)
                    .map(part)
                    .forEach(all::add);
        }
        return all;
    }
}
