package ecal.examples.fusion;

import ecal.api.struct.EcalStruct;

/** How far the lane marking is from the middle of a frame, in pixels. */
@EcalStruct
public record Lane(long frame, double offset) {}
