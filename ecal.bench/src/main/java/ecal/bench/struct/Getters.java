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
import org.openjdk.jmh.infra.Blackhole;

/**
 * Reads the same memory by hand and through a view. As with a received message, neither side has its segment or its
 * index as a constant.
 */
@State(Scope.Thread)
public class Getters {
    private final MemorySegment memory = Arena.ofAuto().allocate(RobotStruct.SIZE, Long.BYTES);
    private final RobotView view = RobotView.wrap(memory);
    private int index = 5;

    @Benchmark
    public void scalarsByHand(Blackhole sink) {
        sink.consume(memory.get(LONG, RobotStruct.CLOCK_OFFSET));
        sink.consume(memory.get(INT, RobotStruct.ID_OFFSET));
        sink.consume(memory.get(SHORT, RobotStruct.MODE_OFFSET));
        sink.consume(memory.get(DOUBLE, RobotStruct.SPEED_OFFSET));
    }

    @Benchmark
    public void scalarsView(Blackhole sink) {
        sink.consume(view.clock());
        sink.consume(view.id());
        sink.consume(view.mode());
        sink.consume(view.speed());
    }

    @Benchmark
    public void nestedByHand(Blackhole sink) {
        sink.consume(memory.get(DOUBLE, RobotStruct.POSITION_OFFSET + PositionStruct.X_OFFSET));
        sink.consume(memory.get(DOUBLE, RobotStruct.POSITION_OFFSET + PositionStruct.Y_OFFSET));
        sink.consume(memory.get(DOUBLE, RobotStruct.POSITION_OFFSET + PositionStruct.Z_OFFSET));
    }

    @Benchmark
    public void nestedView(Blackhole sink) {
        PositionView position = view.position();
        sink.consume(position.x());
        sink.consume(position.y());
        sink.consume(position.z());
    }

    @Benchmark
    public void structElementByHand(Blackhole sink) {
        long joint = RobotStruct.JOINTS_OFFSET + index * PositionStruct.SIZE;
        sink.consume(memory.get(DOUBLE, joint + PositionStruct.X_OFFSET));
        sink.consume(memory.get(DOUBLE, joint + PositionStruct.Y_OFFSET));
        sink.consume(memory.get(DOUBLE, joint + PositionStruct.Z_OFFSET));
    }

    @Benchmark
    public void structElementView(Blackhole sink) {
        PositionView joint = view.joints(index);
        sink.consume(joint.x());
        sink.consume(joint.y());
        sink.consume(joint.z());
    }

    @Benchmark
    public void largeArrayByHand(Blackhole sink) {
        int sum = 0;
        for (int i = 0; i < RobotStruct.RANGES_LENGTH; i++) {
            sum += memory.get(INT, RobotStruct.RANGES_OFFSET + i * 4L);
        }
        sink.consume(sum);
    }

    @Benchmark
    public void largeArrayView(Blackhole sink) {
        int sum = 0;
        for (int i = 0; i < RobotStruct.RANGES_LENGTH; i++) {
            sum += view.ranges(i);
        }
        sink.consume(sum);
    }
}
