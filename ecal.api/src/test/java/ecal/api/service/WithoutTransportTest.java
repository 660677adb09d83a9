package ecal.api.service;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class WithoutTransportTest {
    @Test
    void aNodeCallsItsOwnServerAndTheValueOutlivesTheCall() {
        Method<ByteBuffer, ByteBuffer> echo = Method.of("echo", Codec.byteBuffer(), Codec.byteBuffer());
        try (Ecal ecal = Ecal.initialize("alone", Configuration.defaults())) {
            ecal.server("mirror").method(echo, Call::request);
            Client client = ecal.client("mirror");
            assertThat(client.awaitServers(1, Duration.ofSeconds(10))).isTrue();

            ByteBuffer first =
                    client.call(echo, ByteBuffer.wrap(new byte[] {1, 2})).value();
            ByteBuffer second =
                    client.call(echo, ByteBuffer.wrap(new byte[] {3, 4})).value();

            assertThat(first.getShort()).isEqualTo((short) 0x0102);
            assertThat(second.getShort()).isEqualTo((short) 0x0304);
        }
    }
}
