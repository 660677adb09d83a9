package ecal.tests.structs;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.MaxLength;
import java.time.Instant;

/** A frame with variable fields at every depth. */
@EcalStruct
record Camera(
        Header header,
        int width,
        @MaxLength(6_220_800) byte[] data,
        @MaxLength(100_000) Point[] points,
        @MaxLength(1000) Find[] finds) {
    @EcalStruct
    record Header(Instant stamp, @MaxLength(32) String frame) {}

    @EcalStruct(name = "CameraPoint")
    record Point(float x, short y) {}

    /** With its mask at the most, an array of these would not fit into a message. */
    @EcalStruct
    record Find(
            float score,
            @MaxLength(16) String label,
            @MaxLength(6_220_800) byte[] mask) {}

    static Camera withData(byte[] data) {
        return new Camera(new Header(Instant.EPOCH, "front"), 640, data, new Point[0], new Find[0]);
    }
}
