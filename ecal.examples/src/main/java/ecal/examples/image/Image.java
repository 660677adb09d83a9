package ecal.examples.image;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.MaxLength;
import ecal.api.struct.Unsigned;
import java.time.Instant;

/** A grey picture of up to 1920 by 1080 pixels, of which only those in use travel. Later versions may append fields. */
@EcalStruct(extensible = true)
@SuppressWarnings("ArrayRecordComponent") // A struct holds its arrays by value.
public record Image(
        long number,
        Instant stamp,
        int width,
        int height,
        @MaxLength(32) String camera,
        @Unsigned @MaxLength(1920 * 1080) byte[] pixels) {}
