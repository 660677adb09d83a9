package ecal.api.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Api;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.TypeMismatchException;
import ecal.api.protobuf.Protobuf;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
    private static MemorySegment payload(PayloadWriter writer) {
        MemorySegment buffer = Arena.ofAuto().allocate(writer.size(), 8);
        assertThat(writer.writeFull(buffer)).isTrue();
        return buffer.asReadOnly();
    }

    private static <T> T roundTrip(Codec<T> codec, T value) {
        return codec.readerFor(codec.type()).apply(payload(codec.encode(value)));
    }

    @Property(seed = "1", tries = 100)
    void rawCodecsKeepEveryByte(@ForAll byte[] bytes) {
        assertThat(roundTrip(Codec.bytes(), bytes)).isEqualTo(bytes);
        assertThat(roundTrip(Codec.byteBuffer(), ByteBuffer.wrap(bytes))).isEqualTo(ByteBuffer.wrap(bytes));
        assertThat(roundTrip(Codec.segment(), MemorySegment.ofArray(bytes)).toArray(ValueLayout.JAVA_BYTE))
                .isEqualTo(bytes);
    }

    @Test
    void aTypedSegmentAnnouncesItsTypeAndPassesBytesUntouched() {
        DataType type = DataType.of("Person", "proto", new byte[] {1, 2});
        Codec<MemorySegment> codec = Codec.segment(type);
        MemorySegment bytes = MemorySegment.ofArray(new byte[] {10, 9});

        assertThat(codec.type()).isEqualTo(type);
        assertThat(roundTrip(codec, bytes).mismatch(bytes)).isEqualTo(-1);
        assertThat(codec.readerFor(type).apply(bytes)).isSameAs(bytes);
    }

    @Test
    void onlyATypedSegmentRefusesAnotherType() {
        Codec<MemorySegment> people = Codec.segment(DataType.of("Person", "proto"));
        DataType other = DataType.of("Dog", "proto");

        assertThatThrownBy(() -> people.readerFor(other))
                .isInstanceOf(TypeMismatchException.class)
                .hasMessageContainingAll("proto:Person", "proto:Dog");
        assertThat(people.readerFor(DataType.NONE)).isNotNull();
        assertThat(Codec.segment().readerFor(other)).isNotNull();
    }

    @Test
    void aBufferSendsWhatRemainsAndKeepsItsPosition() {
        ByteBuffer buffer = ByteBuffer.wrap(new byte[] {1, 2, 3, 4}, 1, 2);
        assertThat(roundTrip(Codec.byteBuffer(), buffer)).isEqualTo(ByteBuffer.wrap(new byte[] {2, 3}));
        assertThat(buffer.position()).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "plain", "Grüße 🚗", "a\0b", "a real \uFFFD"})
    void textSurvives(String text) {
        assertThat(roundTrip(Codec.string(), text)).isEqualTo(text);
    }

    @Test
    void invalidTextIsRefused() {
        assertThatThrownBy(() -> Codec.string().decode(MemorySegment.ofArray(new byte[] {'a', -1})))
                .isInstanceOf(EcalException.class)
                .hasMessageContaining("UTF-8");
    }

    @ParameterizedTest
    @CsvSource({"string,utf-8", "std::string,base", "'',''"})
    void textAcceptsOldAndUntypedPublishers(String name, String encoding) {
        assertThat(Codec.string()
                        .readerFor(DataType.of(name, encoding))
                        .apply(payload(Codec.string().encode("hi"))))
                .isEqualTo("hi");
    }

    @Test
    void aMismatchNamesBothTypes() {
        assertThatThrownBy(() -> Codec.string().readerFor(DataType.of("Person", "proto")))
                .isInstanceOf(TypeMismatchException.class)
                .hasMessageContainingAll("utf-8:string", "proto:Person");
    }

    @Test
    void twoFunctionsMakeACodec() {
        Codec<Integer> codec = Codec.of(
                DataType.of("int", "be"),
                n -> ByteBuffer.allocate(4).putInt(n).array(),
                bytes -> ByteBuffer.wrap(bytes).getInt());
        assertThat(roundTrip(codec, -77)).isEqualTo(-77);
    }

    @Test
    void protobufRoundTripsAndRefusesGarbage() {
        Codec<Api> codec = Protobuf.codec(Api.getDefaultInstance());
        Api message = Api.newBuilder().setName("Grüße").build();
        assertThat(roundTrip(codec, message)).isEqualTo(message);
        assertThat(roundTrip(codec, Api.getDefaultInstance())).isEqualTo(Api.getDefaultInstance());
        assertThatThrownBy(() -> codec.decode(MemorySegment.ofArray(new byte[] {10, 9})))
                .isInstanceOf(EcalException.class)
                .hasMessageContaining("google.protobuf.Api");
    }

    @Test
    void protobufAnnouncesEachFileOnceAndAfterItsImports() throws IOException {
        DataType type = Protobuf.codec(Api.getDefaultInstance()).type();
        assertThat(type).hasToString("proto:google.protobuf.Api");
        List<String> earlier = new ArrayList<>();
        for (FileDescriptorProto file :
                FileDescriptorSet.parseFrom(type.descriptor()).getFileList()) {
            assertThat(file.getDependencyList()).allMatch(earlier::contains);
            earlier.add(file.getName());
        }
        assertThat(earlier).doesNotHaveDuplicates().hasSize(4).endsWith("google/protobuf/api.proto");
    }
}
