package ecal.examples.fusion;

import ecal.api.Ecal;
import ecal.api.codec.Codec;

/** Runs the sensors and both nodes, and prints their warnings until Ctrl-C. */
public final class Fusion {
    private Fusion() {}

    public static void main(String[] args) {
        try (Ecal sensors = Ecal.initialize("sensors");
                Ecal fusion = Ecal.initialize("fusion");
                Ecal warning = Ecal.initialize("warning")) {
            Sensors.start(sensors);
            FusionNode.start(fusion);
            WarningNode.start(warning);
            sensors.subscriber("warnings", Codec.string()).onMessage(sample -> System.out.println(sample.value()));
            sensors.awaitShutdown();
        }
    }
}
