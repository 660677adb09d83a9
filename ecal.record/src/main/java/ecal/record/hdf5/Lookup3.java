package ecal.record.hdf5;

/** The hash that HDF5 takes for names and checksums: lookup3, by Bob Jenkins. */
final class Lookup3 {
    private static final int BLOCK = 12;
    private static final int[] MIX_ROTATIONS = {4, 6, 8, 16, 19, 4};
    private static final int[] FINAL_ROTATIONS = {14, 11, 25, 16, 4, 14, 24};

    private Lookup3() {}

    /** Of the first bytes of an array; unsigned. */
    static long of(byte[] bytes, int length) {
        int seed = 0xdeadbeef + length;
        int[] state = {seed, seed, seed};
        for (int at = 0; at < length; at++) {
            if (at > 0 && at % BLOCK == 0) {
                mix(state);
            }
            state[at % BLOCK / Integer.BYTES] += Byte.toUnsignedInt(bytes[at]) << (Byte.SIZE * (at % Integer.BYTES));
        }
        for (int round = 0; round < FINAL_ROTATIONS.length && length > 0; round++) {
            int source = state[(round + 1) % 3];
            state[(round + 2) % 3] =
                    (state[(round + 2) % 3] ^ source) - Integer.rotateLeft(source, FINAL_ROTATIONS[round]);
        }
        return Integer.toUnsignedLong(state[2]);
    }

    private static void mix(int[] state) {
        for (int round = 0; round < MIX_ROTATIONS.length; round++) {
            int source = state[(round + 2) % 3];
            state[round % 3] = (state[round % 3] - source) ^ Integer.rotateLeft(source, MIX_ROTATIONS[round]);
            state[(round + 2) % 3] += state[(round + 1) % 3];
        }
    }
}
