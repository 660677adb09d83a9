/** Joins eCAL systems through an MQTT 5 broker. Start with {@link ecal.mqtt.MqttBridge}. */
@NullMarked
package ecal.mqtt;

import org.jspecify.annotations.NullMarked;
