package ecal.bench.struct;

import static ecal.api.struct.StructFields.DOUBLE;
import static ecal.api.struct.StructFields.INT;
import static ecal.api.struct.StructFields.LONG;
import static ecal.api.struct.StructFields.SHORT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * Writes the same fields by hand, through a writer on a buffer, and through one that tracks its changes. The
 * hand-written side tracks nothing. No side has its segment, its index or its values as a constant.
 */
@State(Scope.Thread)
public class Setters {
    private final MemorySegment memory = Arena.ofAuto().allocate(RobotStruct.SIZE, Long.BYTES);
    private final RobotWriter wrapped = RobotWriter.wrap(memory);
    private final RobotWriter tracking = new RobotWriter();
    private int index = 5;
    private int number = 7;
    private double real = 1.5;

    @Benchmark
    public void scalarsByHand() {
        memory.set(LONG, RobotStruct.CLOCK_OFFSET, number);
        memory.set(INT, RobotStruct.ID_OFFSET, number);
        memory.set(SHORT, RobotStruct.MODE_OFFSET, (short) number);
        memory.set(DOUBLE, RobotStruct.SPEED_OFFSET, real);
    }

    @Benchmark
    public void scalarsWrapped() {
        wrapped.clock(number).id(number).mode((short) number).speed(real);
    }

    @Benchmark
    public void scalarsTracking() {
        tracking.clock(number).id(number).mode((short) number).speed(real);
    }

    @Benchmark
    public void nestedByHand() {
        memory.set(DOUBLE, RobotStruct.POSITION_OFFSET + PositionStruct.X_OFFSET, real);
        memory.set(DOUBLE, RobotStruct.POSITION_OFFSET + PositionStruct.Y_OFFSET, real);
        memory.set(DOUBLE, RobotStruct.POSITION_OFFSET + PositionStruct.Z_OFFSET, real);
    }

    @Benchmark
    public void nestedWrapped() {
        wrapped.editPosition().x(real).y(real).z(real);
    }

    @Benchmark
    public void nestedTracking() {
        tracking.editPosition().x(real).y(real).z(real);
    }

    @Benchmark
    public void structElementByHand() {
        long joint = RobotStruct.JOINTS_OFFSET + index * PositionStruct.SIZE;
        memory.set(DOUBLE, joint + PositionStruct.X_OFFSET, real);
        memory.set(DOUBLE, joint + PositionStruct.Y_OFFSET, real);
        memory.set(DOUBLE, joint + PositionStruct.Z_OFFSET, real);
    }

    @Benchmark
    public void structElementWrapped() {
        wrapped.editJoints(index).x(real).y(real).z(real);
    }

    @Benchmark
    public void structElementTracking() {
        tracking.editJoints(index).x(real).y(real).z(real);
    }

    @Benchmark
    public void smallArrayByHand() {
        for (int i = 0; i < RobotStruct.LEVELS_LENGTH; i++) {
            memory.set(INT, RobotStruct.LEVELS_OFFSET + i * 4L, number);
        }
    }

    @Benchmark
    public void smallArrayWrapped() {
        for (int i = 0; i < RobotStruct.LEVELS_LENGTH; i++) {
            wrapped.levels(i, number);
        }
    }

    @Benchmark
    public void smallArrayTracking() {
        for (int i = 0; i < RobotStruct.LEVELS_LENGTH; i++) {
            tracking.levels(i, number);
        }
    }

    @Benchmark
    public void largeArrayByHand() {
        for (int i = 0; i < RobotStruct.RANGES_LENGTH; i++) {
            memory.set(INT, RobotStruct.RANGES_OFFSET + i * 4L, number);
        }
    }

    @Benchmark
    public void largeArrayWrapped() {
        for (int i = 0; i < RobotStruct.RANGES_LENGTH; i++) {
            wrapped.ranges(i, number);
        }
    }

    @Benchmark
    public void largeArrayTracking() {
        for (int i = 0; i < RobotStruct.RANGES_LENGTH; i++) {
            tracking.ranges(i, number);
        }
    }

    /** A send asks for the revision, at which the writer chooses how to track the next changes. */
    @Benchmark
    public long largeArraySending() {
        largeArrayTracking();
        return tracking.revision();
    }

    @Benchmark
    public void largeArrayEditing() {
        MemorySegment ranges = tracking.editRanges(0, RobotStruct.RANGES_LENGTH);
        for (int i = 0; i < RobotStruct.RANGES_LENGTH; i++) {
            ranges.set(INT, i * 4L, number);
        }
    }
}
