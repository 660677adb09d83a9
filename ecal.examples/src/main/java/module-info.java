/** Small programs to copy from, each started by {@code ./run NAME}. No other module is meant to depend on this one. */
module ecal.examples {
    requires ecal.api;
    // No type of these two is used, but without them a linked image reaches no other process.
    requires ecal.net;
    requires ecal.shm;
    // The demo reads its JVM's flags in order to pass them on.
    requires java.management;

    exports ecal.examples.math.pb to
            com.google.protobuf;
    exports ecal.examples.person.pb to
            com.google.protobuf;
}
