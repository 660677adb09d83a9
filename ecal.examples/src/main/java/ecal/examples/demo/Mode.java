package ecal.examples.demo;

/** The two ways of sending that the demo compares. Each has its own topic. */
enum Mode {
    COPYING("copying"),
    ZERO_COPY("zero-copy");

    final String label;

    Mode(String label) {
        this.label = label;
    }

    String topic(String prefix) {
        return prefix + "_" + label;
    }
}
