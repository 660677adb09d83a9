package ecal.record.io;

/** A share of the heap, against which everything that a file asks for is checked first. Not thread-safe. */
public final class Budget {
    /** A quarter of the heap. */
    public static final long SHARE = Runtime.getRuntime().maxMemory() / 4;

    private static final long MAX_ARRAY = Integer.MAX_VALUE - 1024;
    /** The most bytes in one array. */
    public static final long LARGEST = Math.min(SHARE, MAX_ARRAY);

    private static final String REMEDY = " bytes that this heap allows; if the file is sound, raise -Xmx";

    private final String purpose;
    private final long limit;
    private long used;

    public Budget(String purpose, long limit) {
        this.purpose = purpose;
        this.limit = limit;
    }

    /** Returns the unsigned size if one array may have it. */
    public static int check(String what, long bytes) {
        if (bytes < 0 || bytes > LARGEST) {
            throw new Unreadable(what + " has " + Long.toUnsignedString(bytes) + " bytes, more than "
                    + (bytes < 0 || bytes > MAX_ARRAY ? "the limit of 2 GiB" : "the " + SHARE + REMEDY));
        }
        return (int) bytes;
    }

    public void take(long bytes) {
        if (bytes > limit - used) {
            throw new Unreadable(purpose + " need more than the " + limit + REMEDY);
        }
        used += bytes;
    }

    public void giveBack(long bytes) {
        used -= bytes;
    }
}
