/** Carries topics and service calls between eCAL systems through an MQTT 5 broker, on the public API alone. */
module ecal.mqtt {
    requires transitive ecal.api;
    requires com.hivemq.client.mqtt;
    requires io.netty.buffer;
    requires io.netty.codec;
    requires io.netty.common;
    requires io.netty.transport;
    requires io.reactivex.rxjava2;
    requires org.reactivestreams;

    exports ecal.mqtt;
}
