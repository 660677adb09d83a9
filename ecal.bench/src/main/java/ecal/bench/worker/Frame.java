package ecal.bench.worker;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;

/** A {@link Message} of 64 bytes as a struct. */
@EcalStruct
@SuppressWarnings("ArrayRecordComponent") // A struct declares its C arrays this way.
record Frame(
        long sequence, long time, long last, @Length(32) byte[] body, long tail) {}
