package ecal.bench.struct;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;

/** The measured struct. A tracking writer logs each change to {@code ranges}, the only array above 256 bytes. */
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
}
