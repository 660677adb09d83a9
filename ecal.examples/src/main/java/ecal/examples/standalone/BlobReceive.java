package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import java.util.HexFormat;

/** Prints the bytes that arrive, with the publisher's count of its messages, until Ctrl-C. */
public final class BlobReceive {
    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("blob receive")) {
            ecal.subscriber("blob", Codec.bytes()).onMessage(sample -> {
                String bytes = HexFormat.of().formatHex(sample.value());
                System.out.println("received: bytes " + bytes + ", clock " + sample.clock());
            });
            ecal.awaitShutdown();
        }
    }
}
