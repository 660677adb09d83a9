package ecal.examples.fusion;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;

/** One row of a camera's picture, in which the lane marking is the brightest pixel. */
@EcalStruct
@SuppressWarnings("ArrayRecordComponent") // A struct holds its arrays by value.
public record Frame(long number, @Length(64) byte[] pixels) {}
