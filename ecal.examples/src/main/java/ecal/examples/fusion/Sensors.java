package ecal.examples.fusion;

import ecal.api.Ecal;
import ecal.api.pubsub.Publisher;
import java.time.Duration;

/** A made-up vehicle that weaves in its lane. */
public final class Sensors {
    public static final Duration FRAME_PERIOD = Duration.ofMillis(40);
    public static final Duration IMU_PERIOD = Duration.ofMillis(5);

    private Sensors() {}

    public static void start(Ecal ecal) {
        Publisher<Frame> camera = ecal.publisher("camera", FrameStruct.CODEC);
        Publisher<Imu> imu = ecal.publisher("imu", ImuStruct.CODEC);
        ecal.dispatcher()
                .every(FRAME_PERIOD, () -> camera.send(frameAt(ecal.time().micros())))
                .every(IMU_PERIOD, () -> imu.send(imuAt(ecal.time().micros())));
    }

    public static Frame frameAt(long micros) {
        byte[] pixels = new byte[64];
        pixels[32 + (int) (20 * StrictMath.sin(micros / 1e6))] = Byte.MAX_VALUE;
        return new Frame(micros / 40_000 % 100_000, pixels);
    }

    public static Imu imuAt(long micros) {
        return new Imu(0.2 * StrictMath.cos(micros / 1e6));
    }
}
