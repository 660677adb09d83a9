package ecal.bench.struct;

import static ecal.api.struct.StructFields.BYTE;
import static ecal.api.struct.StructFields.DOUBLE;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Fills and reads variable arrays element by element, by hand and through generated code. */
@State(Scope.Thread)
public class Variable {
    private static final int LEVELS = 4096;
    private static final int POINTS = 256;
    private static final long LEVELS_AT = CloudStruct.sizeFor(0, 0);
    private static final long POINTS_AT = CloudStruct.sizeFor(LEVELS, 0);

    private final MemorySegment memory = Arena.ofAuto().allocate(CloudStruct.sizeFor(LEVELS, POINTS), Long.BYTES);
    private final CloudWriter wrapped =
            CloudWriter.wrap(memory).levelsLength(LEVELS).pointsLength(POINTS);
    private final CloudWriter tracking = new CloudWriter().levelsLength(LEVELS).pointsLength(POINTS);
    private final CloudView view = CloudView.wrap(memory);
    private byte level = 7;
    private double real = 1.5;

    @Benchmark
    public void setBytesByHand() {
        for (int i = 0; i < LEVELS; i++) {
            memory.set(BYTE, LEVELS_AT + i, level);
        }
    }

    @Benchmark
    public void setBytesWrapped() {
        setBytes(wrapped);
    }

    @Benchmark
    public long setBytesSending() {
        setBytes(tracking);
        return tracking.revision();
    }

    @Benchmark
    public void setPointsByHand() {
        for (int i = 0; i < POINTS; i++) {
            long point = POINTS_AT + i * PositionStruct.SIZE;
            memory.set(DOUBLE, point + PositionStruct.X_OFFSET, real);
            memory.set(DOUBLE, point + PositionStruct.Y_OFFSET, real);
            memory.set(DOUBLE, point + PositionStruct.Z_OFFSET, real);
        }
    }

    @Benchmark
    public void setPointsWrapped() {
        setPoints(wrapped);
    }

    @Benchmark
    public long setPointsSending() {
        setPoints(tracking);
        return tracking.revision();
    }

    @Benchmark
    public int getBytesByHand() {
        int sum = 0;
        for (int i = 0; i < LEVELS; i++) {
            sum += memory.get(BYTE, LEVELS_AT + i);
        }
        return sum;
    }

    @Benchmark
    public int getBytesView() {
        int sum = 0;
        for (int i = 0; i < LEVELS; i++) {
            sum += view.levels(i);
        }
        return sum;
    }

    @Benchmark
    public double getPointsByHand() {
        double sum = 0;
        for (int i = 0; i < POINTS; i++) {
            sum += memory.get(DOUBLE, POINTS_AT + i * PositionStruct.SIZE + PositionStruct.Z_OFFSET);
        }
        return sum;
    }

    @Benchmark
    public double getPointsView() {
        double sum = 0;
        for (int i = 0; i < POINTS; i++) {
            sum += view.points(i).z();
        }
        return sum;
    }

    private void setBytes(CloudWriter cloud) {
        for (int i = 0; i < LEVELS; i++) {
            cloud.levels(i, level);
        }
    }

    private void setPoints(CloudWriter cloud) {
        for (int i = 0; i < POINTS; i++) {
            cloud.editPoints(i).x(real).y(real).z(real);
        }
    }
}
