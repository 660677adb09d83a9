package ecal.record.hdf5;

import ecal.record.io.Budget;
import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Entry;
import ecal.record.model.Interner;
import ecal.record.model.Nanos;
import ecal.record.model.Order;
import ecal.record.model.Run;
import ecal.record.model.Track;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The rows of one channel. They stay in the file; only a table that is out of order has its order in memory. */
final class Table implements Run {
    private static final int ENTRY = 1;
    private static final int CLOCK = 2;
    private static final int SEND_TIME = 3;
    private static final int FILTER_ID = 4;
    /** For each row, while it is being sorted. */
    private static final int SORT_BYTES = 24;

    private final Inputs.Input file;
    private final Group root;
    private final Track track;
    private final long address;
    private final int columns;
    private final long rows;
    private int @Nullable [] order;
    private long start = Long.MAX_VALUE;
    private long end;
    private boolean clamped;

    Table(Inputs.Input file, Group root, Track track, Header.Extent extent, int columns, Interner interner) {
        this.file = file;
        this.root = root;
        this.track = track;
        this.columns = columns;
        address = extent.address();
        rows = extent.size() / Long.BYTES / columns;
        Unreadable.require(rows * columns * Long.BYTES == extent.size(), "a table has other columns than its version");
        boolean sorted = true;
        for (long i = 0; i < rows; i++) {
            long micros = row(i).u64();
            long time = receiveTime(micros);
            clamped |= Nanos.toMicros(time) != micros;
            sorted &= time >= end;
            start = Math.min(start, time);
            end = Math.max(end, time);
        }
        if (!sorted) {
            long[] times = new long[Budget.check("the order of an unsorted table", rows * SORT_BYTES) / SORT_BYTES];
            interner.charge(rows * Integer.BYTES);
            Arrays.setAll(times, i -> receiveTime(row(i).u64()));
            order = Order.of(times, times.length);
        }
    }

    long rows() {
        return rows;
    }

    /** Whether a receive time lies outside what can be kept. */
    boolean isClamped() {
        return clamped;
    }

    @Override
    public long start() {
        return start;
    }

    @Override
    public long end() {
        return end;
    }

    @Override
    public long lowestRank() {
        return Long.MIN_VALUE;
    }

    @Override
    public boolean mayHold(Predicate<Track> wanted) {
        return wanted.test(track);
    }

    @Override
    public long weight() {
        return 0;
    }

    @Override
    public Cursor open(long from, Predicate<Track> wanted) {
        return new Rows(
                Order.firstAtOrAfter(from, rows, place -> receiveTime(row(place).u64())));
    }

    private Fields row(long place) {
        long size = (long) columns * Long.BYTES;
        return file.fields("a table", address + (order == null ? place : order[(int) place]) * size, size);
    }

    private static long receiveTime(long micros) {
        return Math.max(0, Nanos.ofMicros(micros));
    }

    private final class Rows implements Cursor {
        private final long[] cells = new long[Measurement.COLUMNS];
        private long next;

        Rows(long first) {
            next = first;
        }

        @Override
        public boolean advance() {
            if (next == rows) {
                return false;
            }
            Fields row = row(next++);
            for (int i = 0; i < columns; i++) {
                cells[i] = row.u64();
            }
            return true;
        }

        @Override
        public long time() {
            return receiveTime(cells[0]);
        }

        @Override
        public long rank() {
            return cells[ENTRY];
        }

        @Override
        public Entry read() {
            try {
                Header.Extent extent = root.get(Long.toString(cells[ENTRY])).integers(Byte.BYTES);
                byte[] payload = file.bytes("it", extent.address(), extent.size());
                long sendTime = columns > SEND_TIME ? Nanos.ofMicros(cells[SEND_TIME]) : time();
                return new Entry(track, time(), sendTime, cells[CLOCK], cells[FILTER_ID], payload, 0, payload.length);
            } catch (Unreadable e) {
                throw new Unreadable("message " + cells[ENTRY] + " on '" + track.topic() + "': " + e.getMessage());
            }
        }
    }
}
