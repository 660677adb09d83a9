package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.struct.EcalStruct;
import ecal.api.struct.MaxLength;
import ecal.api.struct.Unsigned;
import java.time.Instant;

/** Describes the frames that arrive, reading each where the publisher drew it, until Ctrl-C. */
public final class ImageReceive {
    /** The fields must match the publisher's. The name need not, and ImageSend has taken Image in this package. */
    @EcalStruct(extensible = true)
    @SuppressWarnings("ArrayRecordComponent") // A struct holds its arrays by value.
    record Frame(
            long number,
            Instant stamp,
            int width,
            int height,
            @MaxLength(32) String camera,
            @Unsigned @MaxLength(1920 * 1080) byte[] pixels) {}

    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("image receive")) {
            // The processor of ecal-codegen generates FrameStruct and FrameView.
            ecal.subscriber("image", FrameStruct.VIEW).onMessage(sample -> {
                FrameView frame = sample.value(); // Valid until this callback returns.
                System.out.println("received: frame " + frame.number() + " from " + frame.camera() + ", "
                        + frame.pixelsLength() + " pixels");
            });
            ecal.awaitShutdown();
        }
    }
}
