package ecal.examples.image;

import ecal.api.Ecal;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import java.time.Duration;
import java.time.Instant;

/** Publishes frames of changing size, each drawn straight into the memory from which it is delivered. */
public final class ImageSend {
    private static final String CAMERA = "front";
    private static final int[] WIDTHS = {320, 640, 1280, 1920};

    private ImageSend() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofSender("image-send", "image", args);
        try (Ecal ecal = Ecal.initialize("image send")) {
            Publisher<Image> publisher = ecal.publisher(
                    arguments.topic(), ImageStruct.CODEC, o -> o.acknowledgeTimeout(Duration.ofSeconds(1)));
            Terminal.awaitSubscriber(ecal, publisher);

            for (long number = 1; ecal.ok(); number++) {
                send(publisher, number, WIDTHS[(int) ((number - 1) % WIDTHS.length)]);
                if (number == arguments.count() || ecal.awaitShutdown(arguments.period())) {
                    break;
                }
            }
        }
    }

    private static void send(Publisher<Image> publisher, long number, int width) {
        int height = width * 9 / 16;
        int pixels = width * height;
        long size = ImageStruct.sizeFor(CAMERA, pixels);
        try (Loan loan = publisher.loan(size)) {
            ImageWriter.wrap(loan.buffer())
                    .number(number)
                    .stamp(Instant.now())
                    .width(width)
                    .height(height)
                    .camera(CAMERA)
                    .pixelsLength(pixels)
                    .editPixels(0, pixels)
                    .fill((byte) number);
            Terminal.printSent(
                    loan.publish(),
                    "frame " + number + " from " + CAMERA + ": " + width + "x" + height + ", brightness " + number % 256
                            + ", " + size + " bytes");
        }
    }
}
