/** Small programs to copy from, each started by {@code ./run NAME}. No other module is meant to depend on this one. */
module ecal.examples {
    requires ecal.api;
    // The demo reads its JVM's flags in order to pass them on.
    requires java.management;

    exports ecal.examples.math.pb to
            com.google.protobuf;
    exports ecal.examples.person.pb to
            com.google.protobuf;
}
