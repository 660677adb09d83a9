package ecal.bench.scale;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import java.io.IOException;

/** A process with many publishers, which lives until its input ends. The arguments are their number and the port. */
public final class Crowd {
    private Crowd() {}

    public static void main(String[] args) throws IOException {
        try (Ecal ecal = Ecal.initialize("crowd", ScaleBench.onPort(Integer.parseInt(args[1])))) {
            for (int i = Integer.parseInt(args[0]); i > 0; i--) {
                ecal.publisher("crowd " + i, Codec.string());
            }
            System.in.readAllBytes();
        }
    }
}
