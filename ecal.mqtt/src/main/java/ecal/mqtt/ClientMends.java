package ecal.mqtt;

import com.hivemq.client.internal.mqtt.MqttClientConnectionConfig;
import com.hivemq.client.internal.mqtt.codec.decoder.MqttDecoder;
import com.hivemq.client.internal.mqtt.codec.encoder.MqttEncoder;
import com.hivemq.client.internal.mqtt.datatypes.MqttVariableByteInteger;
import com.hivemq.client.internal.mqtt.message.ping.MqttPingResp;
import com.hivemq.client.internal.mqtt.message.publish.MqttStatefulPublish;
import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.mqtt5.message.Mqtt5MessageType;
import com.hivemq.client.mqtt.mqtt5.message.disconnect.Mqtt5DisconnectReasonCode;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import com.hivemq.client.mqtt.mqtt5.message.publish.puback.Mqtt5PubAckReasonCode;
import ecal.api.core.EcalException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.function.Predicate;

/**
 * Keeps one large message from ending every connection. The client's API has no means for that, so this is the one class that
 * uses its internals.
 */
final class ClientMends {
    /** What {@link #mendAnswers} makes of "packet too large". */
    static final Mqtt5PubAckReasonCode TOO_LARGE = Mqtt5PubAckReasonCode.QUOTA_EXCEEDED;

    private ClientMends() {}

    /** For each new connection, on its thread. A packet that is {@code givenUp} fails instead of being sent again. */
    static void adapt(MqttClient client, Predicate<Mqtt5Publish> givenUp) {
        ChannelPipeline pipeline = ((MqttClientConnectionConfig)
                        client.getConfig().getConnectionConfig().orElseThrow())
                .getChannel()
                .pipeline();
        pipeline.addAfter(MqttEncoder.NAME, "give-up", new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext context, Object packet, ChannelPromise promise) {
                if (packet instanceof MqttStatefulPublish publish && givenUp.test(publish.stateless())) {
                    throw new EcalException("two connections have ended while it was on its way;"
                            + " it may be too large for the broker, or for the speed of the link");
                }
                var _ = context.write(packet, promise);
            }
        });
        ChannelHandlerContext decoder = pipeline.context(MqttDecoder.NAME);
        ((ByteToMessageDecoder) decoder.handler()).setCumulator((allocator, earlier, fresh) -> {
            // The answer to a ping waits behind a long packet, whose bytes are as good a sign of life.
            if (earlier.isReadable()) {
                decoder.fireChannelRead(MqttPingResp.INSTANCE);
            }
            ByteBuf bytes = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(allocator, earlier, fresh);
            mendAnswers(bytes.duplicate());
            return bytes;
        });
    }

    /**
     * Mosquitto answers a message beyond its message_size_limit with "packet too large". MQTT does not allow that code there, so
     * the client would disconnect. {@code bytes} start with a packet.
     */
    static void mendAnswers(ByteBuf bytes) {
        while (bytes.isReadable()) {
            Mqtt5MessageType type = Mqtt5MessageType.fromCode(bytes.readUnsignedByte() >> 4);
            int length = MqttVariableByteInteger.decode(bytes);
            if (length < 0 || length > bytes.readableBytes()) {
                return;
            }
            int reason = bytes.readerIndex() + Short.BYTES;
            if ((type == Mqtt5MessageType.PUBACK || type == Mqtt5MessageType.PUBREC)
                    && length > Short.BYTES
                    && bytes.getUnsignedByte(reason) == Mqtt5DisconnectReasonCode.PACKET_TOO_LARGE.getCode()) {
                bytes.setByte(reason, TOO_LARGE.getCode());
            }
            bytes.skipBytes(length);
        }
    }
}
