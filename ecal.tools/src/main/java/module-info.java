/** The {@code ecal} command and its browser monitor, built on the public API alone. It has no API of its own. */
module ecal.tools {
    requires com.google.gson;
    requires ecal.api;
    requires ecal.mqtt;
    requires ecal.record;
    requires info.picocli;
    requires io.prometheus.metrics.model;
    requires io.prometheus.writer.text;
    requires jdk.httpserver;
    requires org.apache.commons.net;
    requires org.java_websocket;

    opens ecal.tools to
            info.picocli;
    opens ecal.tools.bridge to
            info.picocli;
    opens ecal.tools.foxglove to
            info.picocli;
    opens ecal.tools.cli to
            info.picocli;
    opens ecal.tools.host to
            info.picocli;
    opens ecal.tools.metrics to
            info.picocli;
    opens ecal.tools.monitor to
            info.picocli;
    opens ecal.tools.node to
            info.picocli;
    opens ecal.tools.recording to
            info.picocli;
    opens ecal.tools.recclient.pb to
            com.google.protobuf;
    opens ecal.tools.service to
            info.picocli;
    opens ecal.tools.topic to
            info.picocli;
}
