package ecal.examples.fusion;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.dispatch.Dispatcher;
import ecal.api.dispatch.Synchronizer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.pubsub.TopicEvent;
import java.time.Duration;

/** Pairs each frame with the nearest IMU sample, and estimates the lane. All of it runs on one thread, so it has no lock. */
public final class FusionNode {
    private final Publisher<Lane> lane;
    private final Publisher<String> warnings;
    private double offset;

    private FusionNode(Ecal ecal) {
        lane = ecal.publisher("lane", LaneStruct.CODEC);
        warnings = ecal.publisher("warnings", Codec.string());
    }

    public static void start(Ecal ecal) {
        FusionNode node = new FusionNode(ecal);
        Subscriber<FrameView> camera =
                ecal.subscriber("camera", FrameStruct.VIEW, options -> options.deadline(Duration.ofMillis(200)));
        Dispatcher dispatcher = ecal.dispatcher().onEvent(camera, node::watchCamera);
        Synchronizer pairs = dispatcher.synchronizer(Duration.ofMillis(5));
        Synchronizer.Input<FrameView> frame = pairs.add(camera);
        Synchronizer.Input<ImuView> imu = pairs.add(ecal.subscriber("imu", ImuStruct.VIEW));
        pairs.onMatch(() -> node.fuse(frame.sample().value(), imu.sample().value()));
    }

    private void fuse(FrameView frame, ImuView imu) {
        int brightest = 0;
        for (int column = 1; column < 64; column++) {
            brightest = frame.pixels(column) > frame.pixels(brightest) ? column : brightest;
        }
        offset = 0.7 * (offset + 4 * imu.yawRate()) + 0.3 * (brightest - 32);
        lane.send(new Lane(frame.number(), offset));
    }

    private void watchCamera(TopicEvent event) {
        if (event.kind() == TopicEvent.Kind.SILENT) {
            warnings.send("the camera is silent");
        } else if (event.kind() == TopicEvent.Kind.RESUMED) {
            warnings.send("the camera is back");
        }
    }
}
