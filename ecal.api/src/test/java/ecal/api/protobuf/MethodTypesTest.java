package ecal.api.protobuf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import com.google.protobuf.TextFormat.ParseException;
import ecal.api.config.Configuration;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import ecal.api.service.MethodSignature;
import java.util.List;
import org.junit.jupiter.api.Test;

class MethodTypesTest {
    private static final String MESSAGES = """
            message_type { name: "Request" }
            message_type { name: "Open" nested_type { name: "Request" } }
            message_type { name: "Shut" nested_type { name: "Request" } }
            """;
    private static final String DOOR = """
            service { name: "Door" method { name: "Move" input_type: ".d.Open.Request" output_type: "Shut.Request" } }
            """;
    private static final String LID = """
            service { name: "Lid" method { name: "Move" input_type: ".d.Request" output_type: ".d.Shut.Request" } }
            """;

    private static DataType request(String file) throws ParseException {
        return DataType.of(
                "Request",
                "proto",
                TextFormat.parse("file { name: 'f' " + file + " }", FileDescriptorSet.class)
                        .toByteArray());
    }

    private static MethodSignature resolve(String service, DataType request, DataType response) {
        return Protobuf.resolve(
                service,
                MethodSignature.of("Move", request, response),
                Configuration.defaults().limits());
    }

    private static List<String> names(String service, DataType request, DataType response) {
        MethodSignature method = resolve(service, request, response);
        return List.of(method.requestType().name(), method.responseType().name());
    }

    private static void assertRefused(DataType type, String reason) {
        assertThatThrownBy(
                        () -> Protobuf.descriptor(resolve("d.Door", type, type).requestType()))
                .isInstanceOf(TypeMismatchException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void theRpcOfTheServiceNamesTheTypes() throws ParseException {
        DataType type = request("package: 'd' " + MESSAGES + DOOR + LID);
        assertThat(names("d.Door", type, type)).containsExactly("d.Open.Request", "d.Shut.Request");
        assertThat(names("d.Lid", type, type)).containsExactly("d.Request", "d.Shut.Request");
    }

    @Test
    void aServerOfAnotherNameGetsWhatAllFittingRpcsAgreeOn() throws ParseException {
        DataType type = request("package: 'd' " + MESSAGES + DOOR + LID);
        assertThat(names("front", type, type)).containsExactly("*.Request", "d.Shut.Request");
    }

    @Test
    void oneDescriptorWithTheServiceIsEnough() throws ParseException {
        assertThat(names("d.Door", request("package: 'd' " + MESSAGES), request("package: 'd' " + MESSAGES + DOOR)))
                .containsExactly("d.Open.Request", "d.Shut.Request");
    }

    @Test
    void nothingIsGuessed() throws ParseException {
        assertRefused(request("package: 'd' " + MESSAGES), "fits 3 messages");
        assertRefused(request(MESSAGES), "such as Request and Open.Request");
        String other = "package: 'd' message_type { name: 'Shut' nested_type { name: 'Request' } } ";
        assertRefused(request(other + DOOR), "no message of that name");
        assertRefused(request(other + DOOR.replace(".d.Open", "")), "no message of that name");
    }

    @Test
    void otherTypesStayAsTheyAre() throws ParseException {
        for (DataType type : List.of(
                DataType.NONE,
                DataType.of("Request", "proto", new byte[] {-1}),
                DataType.of(
                        "Open",
                        "proto",
                        request("package: 'd' " + MESSAGES + DOOR).descriptor()))) {
            assertThat(resolve("d.Door", type, type)).isEqualTo(MethodSignature.of("Move", type, type));
        }
    }

    @Test
    void aJavaServerAnnouncesItsServiceWithAmbiguousTypesThatItImports() throws Exception {
        FileDescriptor types = file("name: 'types' package: 'd' " + MESSAGES);
        ServiceDescriptor door = file("name: 'door' package: 'd' dependency: 'types' " + DOOR, types)
                .findServiceByName("Door");
        MethodSignature move = Protobuf.method(
                        door,
                        "Move",
                        DynamicMessage.getDefaultInstance(
                                door.getMethods().getFirst().getInputType()),
                        DynamicMessage.getDefaultInstance(
                                door.getMethods().getFirst().getOutputType()))
                .signature();
        assertThat(move.requestType().name()).isEqualTo("Request");
        assertThat(names("d.Door", move.requestType(), move.responseType()))
                .containsExactly("d.Open.Request", "d.Shut.Request");
    }

    private static FileDescriptor file(String text, FileDescriptor... imports) throws Exception {
        return FileDescriptor.buildFrom(TextFormat.parse(text, FileDescriptorProto.class), imports);
    }
}
