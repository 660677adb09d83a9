package ecal.examples.fusion;

import ecal.api.struct.EcalStruct;

/** How fast the vehicle turns, in radians a second. */
@EcalStruct
public record Imu(double yawRate) {}
