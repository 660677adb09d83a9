package ecal.tests.structs;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;
import ecal.api.struct.Unsigned;

/** Has padding, small fields that a writer compares, and large arrays whose changes it logs. */
@EcalStruct
record Scan(
        State state,
        @Unsigned long clock,
        @Length(10) String sensor,
        Point origin,
        @Length(100) Point[] points,
        @Unsigned @Length(50_001) byte[] cells) {

    enum State {
        IDLE,
        RUNNING
    }

    @EcalStruct
    record Point(boolean valid, double x) {}
}
