package ecal.examples.image;

import ecal.api.Ecal;
import ecal.api.config.WaitStrategy;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import java.time.Duration;

/** Prints the brightness of the frames that arrive, reading each where the publisher drew it. */
public final class ImageReceive {
    private ImageReceive() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofReceiver("image-receive", "image", args);
        try (Ecal ecal = Ecal.initialize("image receive")) {
            Subscriber<ImageView> subscriber =
                    ecal.subscriber(arguments.topic(), ImageStruct.VIEW, o -> o.waitStrategy(WaitStrategy.CALLER));
            long received = 0;
            while (received < arguments.count() && ecal.ok()) {
                if (subscriber.poll(Duration.ofMillis(100), ImageReceive::print)) {
                    received++;
                }
            }
        }
    }

    private static void print(Sample<ImageView> sample) {
        ImageView image = sample.value();
        long sum = 0;
        for (int i = 0; i < image.pixelsLength(); i++) {
            sum += Byte.toUnsignedInt(image.pixels(i));
        }
        System.out.println("received: frame " + image.number() + " from " + Terminal.escape(image.camera()) + ": "
                + image.width() + "x" + image.height() + ", brightness " + sum / Math.max(image.pixelsLength(), 1)
                + ", " + sample.payload().byteSize() + " bytes");
    }
}
