package ecal.bench.struct;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;
import ecal.api.struct.MaxLength;

/** The measured struct. A tracking writer compares the arrays of up to 256 bytes, and tracks {@code ranges}. */
@EcalStruct
@SuppressWarnings("ArrayRecordComponent") // A struct holds its arrays by value.
record Robot(
        long clock,
        int id,
        short mode,
        double speed,
        Position position,
        @Length(8) Position[] joints,
        @Length(64) int[] levels,
        @Length(1024) int[] ranges) {

    @EcalStruct
    record Position(double x, double y, double z) {}

    @EcalStruct
    record Cloud(
            @MaxLength(1 << 20) byte[] levels,
            @MaxLength(1 << 20) Position[] points) {}
}
