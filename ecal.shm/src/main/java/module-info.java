/**
 * Shared memory for eCAL for Java, on 64-bit Linux. Programs only put this module on the module path; it has no API.
 *
 * <p>It calls the C library, so start the JVM with {@code --enable-native-access=ecal.shm}.
 *
 * @provides ecal.api.spi.TransportProvider
 */
module ecal.shm {
    requires ecal.api;
    requires chronicle.bytes;
    requires chronicle.core;
    // Chronicle needs these two, and as an automatic module cannot say so.
    requires jdk.unsupported;
    requires org.slf4j;

    provides ecal.api.spi.TransportProvider with
            ecal.shm.ShmTransportProvider;
}
