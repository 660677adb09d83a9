package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.struct.EcalStruct;
import ecal.api.struct.MaxLength;
import ecal.api.struct.Unsigned;
import java.time.Duration;
import java.time.Instant;

/** Publishes a frame twice a second, drawn straight into the memory from which it is delivered, until Ctrl-C. */
public final class ImageSend {
    /** The processor of ecal-codegen generates ImageStruct and ImageWriter from this. */
    @EcalStruct(extensible = true)
    @SuppressWarnings("ArrayRecordComponent") // A struct holds its arrays by value.
    record Image(
            long number,
            Instant stamp,
            int width,
            int height,
            @MaxLength(32) String camera,
            @Unsigned @MaxLength(1920 * 1080) byte[] pixels) {}

    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("image send")) {
            Publisher<Image> publisher = ecal.publisher("image", ImageStruct.CODEC);
            int pixels = 640 * 480;

            for (int number = 1; !ecal.awaitShutdown(Duration.ofMillis(500)); number++) {
                try (Loan loan = publisher.loan(ImageStruct.sizeFor("rear", pixels))) {
                    ImageWriter image = ImageWriter.wrap(loan.buffer());
                    image.number(number).stamp(Instant.now()).camera("rear");
                    image.width(640).height(480).pixelsLength(pixels);
                    image.editPixels(0, pixels).fill((byte) number);
                    System.out.println(loan.publish() + ": frame " + number);
                }
            }
        }
    }
}
