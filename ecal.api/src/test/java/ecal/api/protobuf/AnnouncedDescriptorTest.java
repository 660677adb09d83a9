package ecal.api.protobuf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import com.google.protobuf.TextFormat.ParseException;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AnnouncedDescriptorTest {
    private static final String UNIT = """
            file { name: "unit.proto" package: "u" syntax: "proto3"
              enum_type { name: "Unit" value { name: "METRE" number: 0 } value { name: "FOOT" number: 1 } } }
            """;
    private static final String LENGTH = """
            file { name: "length.proto" package: "l" syntax: "proto3" dependency: "unit.proto"
              message_type { name: "Length" field { name: "unit" number: 1 type: TYPE_ENUM type_name: ".u.Unit" } } }
            """;
    private static final String TREE = """
            file { name: "tree.proto" package: "t" syntax: "proto3"
              dependency: "length.proto" dependency: "google/protobuf/timestamp.proto"
              message_type { name: "Tree"
                field { name: "children" number: 1 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: ".t.Tree" }
                field { name: "sizes" number: 2 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: ".t.Tree.SizesEntry" }
                field { name: "planted" number: 3 type: TYPE_MESSAGE type_name: ".google.protobuf.Timestamp" oneof_index: 0 }
                field { name: "leaf" number: 4 type: TYPE_MESSAGE type_name: ".t.Tree.Leaf" oneof_index: 0 }
                oneof_decl { name: "origin" }
                nested_type { name: "Leaf" field { name: "veins" number: 1 type: TYPE_INT32 } }
                nested_type { name: "SizesEntry" options { map_entry: true }
                  field { name: "key" number: 1 type: TYPE_STRING }
                  field { name: "value" number: 2 type: TYPE_MESSAGE type_name: ".l.Length" } } } }
            """;
    private static final String OAK =
            "children { leaf { veins: 7 } } sizes { key: \"height\" value { unit: FOOT } } planted { seconds: 5 }";

    private static DataType type(String name, String files) throws ParseException {
        return DataType.of(
                name, "proto", TextFormat.parse(files, FileDescriptorSet.class).toByteArray());
    }

    private static DynamicMessage decode(DataType type, byte[] payload) {
        return Protobuf.dynamic().readerFor(type).apply(MemorySegment.ofArray(payload));
    }

    private static DynamicMessage decodeOak(String files) throws ParseException {
        DynamicMessage.Builder oak =
                DynamicMessage.newBuilder(Protobuf.descriptor(type("t.Tree", UNIT + LENGTH + TREE)));
        TextFormat.merge(OAK, oak);
        return decode(type("t.Tree", files), oak.build().toByteArray());
    }

    private static String text(DynamicMessage message) {
        return TextFormat.printer()
                .emittingSingleLine(true)
                .printToString(message)
                .strip();
    }

    private static void assertRefused(DataType type, String reason) {
        assertThatThrownBy(() -> Protobuf.descriptor(type))
                .isInstanceOf(TypeMismatchException.class)
                .hasMessageContainingAll(type.name(), reason);
    }

    @Test
    void filesComeInAnyOrderAndWithoutTheWellKnownOnes() throws ParseException {
        for (String files : List.of(UNIT + LENGTH + TREE, TREE + LENGTH + UNIT, LENGTH + TREE + UNIT + LENGTH)) {
            DynamicMessage oak = decodeOak(files);
            assertThat(text(oak)).isEqualTo(OAK);
            Descriptor tree = oak.getDescriptorForType();
            assertThat(tree.findFieldByName("sizes").isMapField()).isTrue();
            assertThat(oak.getOneofFieldDescriptor(tree.getOneofs().getFirst()).getName())
                    .isEqualTo("planted");
        }
    }

    @Test
    void aMissingFileThatOnlyForwardsDoesNoHarm() throws ParseException {
        assertThat(text(decodeOak(UNIT + LENGTH + TREE.replace("length.proto", "all.proto"))))
                .isEqualTo(OAK);
    }

    @Test
    void fieldsOfAbsentTypesKeepTheirContent() throws ParseException {
        assertThat(text(decodeOak(LENGTH + TREE))).isEqualTo(OAK.replace("FOOT", "1"));
        assertThat(text(decodeOak(TREE))).contains("value: \"\\b\\001\"", "seconds: 5");
    }

    @Test
    void nestedAndWellKnownTypesCanBeTheTopic() throws ParseException {
        assertThat(text(decode(type("t.Tree.Leaf", TREE), new byte[] {8, 3}))).isEqualTo("veins: 3");
        assertThat(text(decode(DataType.of("google.protobuf.Duration", "proto"), new byte[] {8, 3})))
                .isEqualTo("seconds: 3");
    }

    @Test
    void aNativeServiceAnnouncesShortNamesAndAnUnlinkedFile() throws ParseException {
        String file = """
                file { name: "foo.proto" package: "m" syntax: "proto3"
                  options { uninterpreted_option { name { name_part: "cc_generic_services" is_extension: false }
                    identifier_value: "true" } }
                  source_code_info { location { span: 0 span: 0 span: 9 } }
                  message_type { name: "Pair" field { name: "first" number: 1 type_name: ".m.Value" }
                    nested_type { name: "Value" } nested_type { name: "Part" } }
                  message_type { name: "Value" field { name: "number" number: 1 type: TYPE_INT32 }
                    nested_type { name: "Part" } }
                  service { name: "Math" method { name: "Add" input_type: ".m.Pair" output_type: ".m.Value" } } }
                """;
        assertThat(text(decode(type("Pair", file), new byte[] {10, 2, 8, 4}))).isEqualTo("first { number: 4 }");
        assertRefused(type("Value", file), "fits 2 messages");
    }

    @Test
    void unusableExtensionsAndFilesAreLeftOut() throws ParseException {
        String files = """
                file { name: "m" message_type { name: "M" extension_range { start: 5 end: 9 } }
                  extension { name: "outside" extendee: ".M" number: 1 type: TYPE_BOOL } }
                file { name: "user" dependency: "broken" }
                file { name: "broken" message_type { name: "B" field { name: "b" number: 1 type_name: "Absent" } } }
                file { name: "more" dependency: "absent"
                  extension { name: "lost" extendee: ".Absent" number: 5 type: TYPE_BOOL }
                  extension { name: "kept" extendee: ".M" number: 6 type: TYPE_MESSAGE type_name: ".Absent" } }
                """;
        Definitions found =
                Protobuf.definitions(type("M", files), Configuration.defaults().limits());
        assertThat(found.files()).extracting(file -> file.getName()).containsExactly("m", "more");
        assertThat(found.files())
                .flatExtracting(file -> file.getExtensions())
                .singleElement()
                .matches(kept -> kept.getName().equals("kept") && kept.getContainingType() == found.message());
    }

    @Test
    void unusableTypesAreRefusedWithTheReason() throws ParseException {
        assertRefused(DataType.of("string", "utf-8"), "encoding is not 'proto'");
        assertRefused(DataType.of("t.Tree", "proto"), "without a descriptor");
        assertRefused(DataType.of("t.Tree", "proto", new byte[] {-1}), "no FileDescriptorSet");
        assertRefused(type("t.Bush", TREE), "no message of that name");
        assertRefused(type("l.Length", UNIT + LENGTH.replace(".u.Unit", ".u.Mile")), "length.proto is invalid");
        assertRefused(
                type("l.Length", UNIT.replace("package:", "dependency: 'length.proto' package:") + LENGTH),
                "cycle: length.proto > unit.proto > length.proto");
    }

    private static DataType chainOfImports(int depth) {
        FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
        for (int i = 0; i <= depth; i++) {
            FileDescriptorProto.Builder file = set.addFileBuilder().setName("f" + i);
            file.addMessageTypeBuilder().setName("M" + i);
            if (i > 0) {
                file.addDependency("f" + (i - 1)).addPublicDependency(0);
            }
        }
        return DataType.of("M" + depth, "proto", set.build().toByteArray());
    }

    private static DataType oneFile(String scope, int depth, int siblings) {
        DescriptorProto message = DescriptorProto.newBuilder().setName("M").build();
        for (int i = 1; i < depth; i++) {
            message = DescriptorProto.newBuilder()
                    .setName("M")
                    .addNestedType(message)
                    .build();
        }
        FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
        FileDescriptorProto.Builder file =
                set.addFileBuilder().setName("f").setPackage(scope).addMessageType(message);
        for (int i = 0; i < siblings; i++) {
            file.addMessageTypeBuilder().setName("S" + i);
        }
        return DataType.of("p.M", "proto", set.build().toByteArray());
    }

    @Test
    void depthAndNamesAreBounded() {
        assertThat(Protobuf.descriptor(chainOfImports(64)).getName()).isEqualTo("M64");
        assertThat(Protobuf.descriptor(oneFile("p", 64, 0)).getFullName()).isEqualTo("p.M");
        for (DataType deep : List.of(
                chainOfImports(65),
                chainOfImports(20_000),
                oneFile("p", 65, 0),
                oneFile("p", 300, 0),
                oneFile("p.".repeat(50_000) + "p", 1, 0))) {
            assertRefused(deep, "java.limits.descriptor_depth");
        }
        assertRefused(oneFile("p".repeat(1 << 20), 1, 40), "full names");
    }

    @Test
    void aSubscriberKeepsToTheLimitOfItsNode() {
        List<EcalException> problems = new CopyOnWriteArrayList<>();
        try (Ecal ecal = Ecal.initialize("strict", Configuration.isolated().limits(o -> o.descriptorDepth(4)))) {
            ecal.onError(problems::add);
            ecal.subscriber("deep", Protobuf.dynamic());
            ecal.publisher("deep", Codec.bytes()).setType(chainOfImports(5));
            await().untilAsserted(() -> assertThat(problems)
                    .anyMatch(problem -> String.valueOf(problem.getMessage()).endsWith("descriptor_depth is 4")));
        }
    }

    @Test
    void aPayloadThatNestsTooDeeplyIsUndecodable() throws ParseException {
        DataType tree = type("t.Tree", TREE);
        Descriptor descriptor = Protobuf.descriptor(tree);
        DynamicMessage message = DynamicMessage.getDefaultInstance(descriptor);
        for (int i = 0; i < 101; i++) {
            message = DynamicMessage.newBuilder(descriptor)
                    .addRepeatedField(descriptor.findFieldByName("children"), message)
                    .build();
        }
        byte[] payload = message.toByteArray();
        assertThatThrownBy(() -> decode(tree, payload))
                .isInstanceOf(EcalException.class)
                .hasMessageContaining("nesting");
    }

    @Property(seed = "11", tries = 500)
    void aDamagedDescriptorIsUsableOrRefused(@ForAll Random random) throws ParseException {
        byte[] set = type("", UNIT + LENGTH + TREE).descriptor();
        set[random.nextInt(set.length)] = (byte) random.nextInt(random.nextBoolean() ? 16 : 256);
        try {
            assertThat(Protobuf.descriptor(DataType.of("t.Tree", "proto", set)).getName())
                    .isEqualTo("Tree");
        } catch (TypeMismatchException e) {
            assertThat(e).hasMessageContaining("cannot be read as protobuf");
        }
    }
}
