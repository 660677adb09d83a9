package ecal.bench.worker;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.MaxLength;

/** A camera's frame with room for full HD, whose {@code data} is a {@link Message}. */
@EcalStruct
@SuppressWarnings("ArrayRecordComponent") // A struct declares its C arrays this way.
record Picture(
        @MaxLength(32) String camera,
        @MaxLength(1920 * 1080 * 3) byte[] data) {}
