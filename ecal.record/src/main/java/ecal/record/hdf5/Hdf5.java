package ecal.record.hdf5;

import static java.nio.charset.StandardCharsets.US_ASCII;

import ecal.record.io.Unreadable;

/**
 * The constants of the HDF5 structures that eCAL uses: the oldest, which this library also writes, and with HDF5 2 those of
 * version 1.8. Numbers are little-endian; addresses and sizes
 * have 64 bits.
 *
 * <pre>
 * superblock 0     signature, versions and widths [8], leaf K u16, node K u16, flags u32, base, free space, end of file,
 *                  driver, the root's symbol
 * symbol           name's offset in the heap, header's address, cache type u32, [4], B-tree's address, heap's address
 * object header 1  version u8, [1], messages u16, references u32, size u32, [4], messages
 * message          type u16, size u16, flags u8, [3], body padded to 8
 * local heap       "HEAP", [4], size, free list, address of the names
 * B-tree node      "TREE", type u8, level u8, children u16, left, right, key, (child, key)...
 * symbol node      "SNOD", version u8, [1], symbols u16, symbols sorted by name
 *
 * superblock 2, 3  signature, version u8, widths [2], flags u8, base, extension, end of file, the root's header
 * object header 2  "OHDR", version u8, flags u8, times and limits as the flags say, size, messages, checksum u32
 * message          type u8, size u16, flags u8, an order u16 if the header's flags say so, body
 * its continuation "OCHK", messages, checksum u32
 * </pre>
 *
 * The key after a child is the heap offset of the last name below that child.
 */
final class Hdf5 {
    static final byte[] SIGNATURE = {(byte) 0x89, 'H', 'D', 'F', '\r', '\n', 0x1a, '\n'};
    static final byte[] HEAP = "HEAP".getBytes(US_ASCII);
    static final byte[] TREE = "TREE".getBytes(US_ASCII);
    static final byte[] SYMBOLS = "SNOD".getBytes(US_ASCII);

    static final byte[] BTREE = "BTHD".getBytes(US_ASCII);
    static final byte[] INNER = "BTIN".getBytes(US_ASCII);
    static final byte[] LEAF = "BTLF".getBytes(US_ASCII);
    static final byte[] FRACTAL_HEAP = "FRHP".getBytes(US_ASCII);

    static final long NO_ADDRESS = -1;
    static final int SUPERBLOCK_BYTES = 96;
    static final int HEADER_BYTES = 16;
    static final int SYMBOL_BYTES = 40;
    static final int NODE_HEAD_BYTES = 24;
    static final int ALIGNMENT = 8;

    static final int DATASPACE = 0x01;
    static final int LINK_INFO = 0x02;
    static final int DATATYPE = 0x03;
    static final int LINK = 0x06;
    static final int EXTERNAL_FILES = 0x07;
    static final int LAYOUT = 0x08;
    static final int FILTERS = 0x0b;
    static final int ATTRIBUTE = 0x0c;
    static final int CONTINUATION = 0x10;
    static final int SYMBOL_TABLE = 0x11;
    static final int ATTRIBUTE_INFO = 0x15;

    static final int INTEGER = 0;
    static final int STRING = 3;
    static final int CONTIGUOUS = 1;

    private Hdf5() {}

    static long aligned(long size) {
        return Math.ceilDiv(size, ALIGNMENT) * ALIGNMENT;
    }

    static Unreadable unsupported(String feature) {
        return new Unreadable("it uses " + feature + ", which eCAL does not write and this reader does not support");
    }
}
