package ecal.net.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.config.Configuration;
import ecal.api.spi.MalformedException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.util.HexFormat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class IncomingFramesTest {
    private static final String RESERVED = "0000000000000000";

    private Pipe pipe;
    private IncomingFrames frames;

    @BeforeEach
    void open() throws IOException {
        pipe = Pipe.open();
        pipe.source().configureBlocking(false);
        frames = new IncomingFrames(
                pipe.source(), FrameType.REQUEST, Configuration.defaults().limits());
    }

    @AfterEach
    void close() throws IOException {
        pipe.sink().close();
        pipe.source().close();
    }

    @Test
    void aFrameWithALongerHeaderArrivesByteByByte() throws IOException, MalformedException {
        for (byte next : HexFormat.of().parseHex("0000000201030013" + RESERVED + "ffffff" + "0102")) {
            assertThat(frames.next()).isNull();
            pipe.sink().write(ByteBuffer.wrap(new byte[] {next}));
        }
        assertThat(frames.next()).isEqualTo(ByteBuffer.wrap(new byte[] {1, 2}));
    }

    @Test
    void framesSentAheadStayApart() throws IOException, MalformedException {
        write("0000000101030010" + RESERVED + "07" + "0000000001030000" + RESERVED + "0000000501030010" + RESERVED);
        pipe.sink().close();

        assertThat(frames.next()).isEqualTo(ByteBuffer.wrap(new byte[] {7}));
        assertThat(frames.next()).isEqualTo(ByteBuffer.allocate(0));
        assertThatThrownBy(frames::next).isInstanceOf(EOFException.class);
    }

    @Test
    void aFrameOfAnotherTypeIsRefused() throws IOException {
        write("0000000001040010" + RESERVED);
        assertThatThrownBy(frames::next).isInstanceOf(MalformedException.class).hasMessageContaining("type 4");
    }

    @Test
    void aLengthIsUnsigned() throws IOException {
        write("ffffffff01030010" + RESERVED);
        assertThatThrownBy(frames::next).isInstanceOf(MalformedException.class).hasMessageContaining("4294967295");
    }

    private void write(String hex) throws IOException {
        pipe.sink().write(ByteBuffer.wrap(HexFormat.of().parseHex(hex)));
    }
}
