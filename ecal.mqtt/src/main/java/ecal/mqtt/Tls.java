package ecal.mqtt;

import com.hivemq.client.mqtt.MqttClientSslConfig;
import ecal.api.config.Pem;

/** Makes the client's TLS settings from PEM files. The client always checks the broker's host name. */
final class Tls {
    private Tls() {}

    static MqttClientSslConfig configure(BridgeOptions.Values options) {
        return MqttClientSslConfig.builder()
                .trustManagerFactory(options.authorities == null ? null : Pem.trust(options.authorities))
                .keyManagerFactory(
                        options.certificate == null || options.key == null
                                ? null
                                : Pem.identity(options.certificate, options.key))
                .build();
    }
}
