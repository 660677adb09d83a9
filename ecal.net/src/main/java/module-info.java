/**
 * Sockets for eCAL for Java: discovery and payload over UDP and TCP. Programs only put this module on the module path;
 * it has no API, and needs no native access.
 *
 * @provides ecal.api.spi.TransportProvider
 */
module ecal.net {
    requires ecal.api;
    requires jdk.net;

    provides ecal.api.spi.TransportProvider with
            ecal.net.NetTransportProvider;
}
