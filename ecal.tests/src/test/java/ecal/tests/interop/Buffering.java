package ecal.tests.interop;

import ecal.api.config.PublisherOptions;
import ecal.tests.harness.NativeOptions;

/** The ways in which a publisher of either kind can use its memory files. */
enum Buffering {
    COPYING(false, 1),
    ZERO_COPY(true, 1),
    THREE_BUFFERS(false, 3),
    THREE_ZERO_COPY_BUFFERS(true, 3);

    private final boolean zeroCopy;
    private final int count;

    Buffering(boolean zeroCopy, int count) {
        this.zeroCopy = zeroCopy;
        this.count = count;
    }

    PublisherOptions applyTo(PublisherOptions options) {
        return options.zeroCopy(zeroCopy).bufferCount(count);
    }

    NativeOptions applyTo(NativeOptions options) {
        return options.zeroCopy(zeroCopy).bufferCount(count);
    }
}
