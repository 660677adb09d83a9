/**
 * eCAL for Java: the API that programs use, and the node behind it. Start at {@link ecal.api.Ecal}.
 *
 * <p>Alone, this module delivers inside one node. Add {@code ecal.shm} and {@code ecal.net} to reach other processes.
 *
 * @uses ecal.api.spi.TransportProvider
 */
module ecal.api {
    requires transitive com.google.protobuf;
    requires org.snakeyaml.engine;
    requires static jdk.jfr;
    requires static jdk.management;
    requires static transitive org.jspecify;

    exports ecal.api;
    exports ecal.api.codec;
    exports ecal.api.config;
    exports ecal.api.core;
    exports ecal.api.dispatch;
    exports ecal.api.logging;
    exports ecal.api.monitoring;
    exports ecal.api.protobuf;
    exports ecal.api.pubsub;
    exports ecal.api.service;
    exports ecal.api.struct;
    exports ecal.api.time;
    exports ecal.api.spi to
            ecal.shm,
            ecal.net;

    uses ecal.api.spi.TransportProvider;
}
