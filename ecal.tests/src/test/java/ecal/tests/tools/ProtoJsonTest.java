package ecal.tests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Any;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Duration;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.FieldMask;
import com.google.protobuf.Int32Value;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Struct;
import com.google.protobuf.TextFormat;
import com.google.protobuf.Timestamp;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Wheel;
import ecal.tools.payload.Json;
import ecal.tools.payload.PayloadReader;
import ecal.tools.payload.Schema;
import ecal.tools.payload.Types;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** JSON input for protobuf, with Python's json_format as the judge. */
class ProtoJsonTest {
    private static final String FILE = """
            name: "all.proto" package: "judge" syntax: "proto3" %s
            enum_type { name: "Gear" value { name: "LOW" number: 0 } value { name: "HIGH" number: 1 } }
            message_type {
              name: "All" oneof_decl { name: "side" } %s
              nested_type { name: "ByNumberEntry" options { map_entry: true } %s }
              nested_type { name: "ByTruthEntry" options { map_entry: true } %s }
            }
            """;

    private static final FileDescriptorSet FILES = files();
    private static final DataType ALL = DataType.of("judge.All", "proto", FILES.toByteArray());

    private static FileDescriptorSet files() {
        FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
        Stream.of(
                        Any.getDescriptor(),
                        Duration.getDescriptor(),
                        FieldMask.getDescriptor(),
                        Struct.getDescriptor(),
                        Timestamp.getDescriptor(),
                        Int32Value.getDescriptor())
                .forEach(type -> set.addFile(type.getFile().toProto()));
        String imports = set.getFileList().stream()
                .map(file -> "dependency: '" + file.getName() + "'")
                .collect(Collectors.joining(" "));
        String fields = fields(
                "i32 INT32, u32 UINT32, i64 SINT64, u64 FIXED64, f32 FLOAT, f64 DOUBLE, flag BOOL, text STRING, raw BYTES,"
                        + " gear ENUM type_name:'.judge.Gear', long_name INT32, numbers INT32 label:LABEL_REPEATED,"
                        + " by_number MESSAGE type_name:'.judge.All.ByNumberEntry' label:LABEL_REPEATED, by_truth MESSAGE type_name:'.judge.All.ByTruthEntry' label:LABEL_REPEATED,"
                        + " child MESSAGE type_name:'.judge.All', left INT32 oneof_index:0, right STRING oneof_index:0,"
                        + " time *Timestamp, span *Duration, mask *FieldMask, wrapped *Int32Value, tree *Struct, value *Value, packed *Any");
        try {
            return set.addFile(TextFormat.parse(
                            FILE.formatted(
                                    imports,
                                    fields,
                                    fields("key INT32, value STRING"),
                                    fields("key BOOL, value INT32")),
                            FileDescriptorProto.class))
                    .build();
        } catch (TextFormat.ParseException e) {
            throw new AssertionError(e);
        }
    }

    /** A star marks a well-known type. */
    private static String fields(String list) {
        String[] fields = list.replaceAll("\\*(\\w+)", "MESSAGE type_name:'.google.protobuf.$1'")
                .split(", ");
        return IntStream.range(0, fields.length)
                .mapToObj(i -> fields[i].replaceFirst(
                        "(\\w+) (.*)",
                        "field { number: " + (i + 1) + " name: '$1' type: TYPE_$2 "
                                + (fields[i].contains("label") ? "}" : "label: LABEL_OPTIONAL }")))
                .collect(Collectors.joining("\n"));
    }

    private static String text(byte[] message) throws InvalidProtocolBufferException {
        return DynamicMessage.parseFrom(Protobuf.descriptor(ALL), message).toString();
    }

    private static String ours(String json) throws InvalidProtocolBufferException {
        try {
            return text(Types.encode(ALL, json));
        } catch (IllegalArgumentException _) {
            return "refused";
        }
    }

    @Test
    void takesAndRefusesWhatPythonDoes(@TempDir Path folder) throws IOException {
        List<String> cases = new ArrayList<>(
                Files.readAllLines(Build.root().resolve("ecal.tests/src/test/resources/protojson/cases.txt")));
        cases.add(Schema.of(ALL).template());
        Path descriptors = Files.write(folder.resolve("all.desc"), FILES.toByteArray());
        try (Child judge = Child.start(
                Wheel.python().toString(),
                "-B",
                Build.pythonSources() + "/proto_json.py",
                descriptors.toString(),
                ALL.name(),
                Files.write(folder.resolve("cases"), cases).toString())) {
            assertThat(judge.awaitExit()).as("%s", judge).isZero();
            assertThat(judge.lines()).hasSameSizeAs(cases).last().isNotEqualTo("refused");
            SoftAssertions each = new SoftAssertions();
            for (int i = 0; i < cases.size(); i++) {
                String verdict = judge.lines().get(i);
                each.assertThat(ours(cases.get(i)))
                        .as(cases.get(i))
                        .isEqualTo(
                                verdict.equals("refused")
                                        ? verdict
                                        : text(HexFormat.of().parseHex(verdict)));
            }
            each.assertAll();
        }
    }

    @Test
    void whatEchoPrintsCanBeSentAgain() throws IOException {
        byte[] message = Types.encode(ALL, """
                {"f32": 3.4028235e38, "time": "2026-01-31T12:00:00.5Z", "span": "-1.5s", "mask": "aB", "wrapped": 3, "value": [null],
                 "tree": {"fields": {}, "a": {}}, "packed": {"@type": "x/judge.All", "i32": 1}, "by_truth": {"false": 2}}""");
        String printed = Json.write(new PayloadReader(1000, 1000)
                .readerFor(ALL)
                .apply(MemorySegment.ofArray(message))
                .value());

        assertThat(printed).contains("\"span\":{\"seconds\":-1,\"nanos\":-500000000}");
        assertThat(ours(printed)).isEqualTo(text(message));
        assertThat(ours("{\"long_name\": 1, \"longName\": 2}")).isEqualTo("refused");
    }

    @Test
    void theSchemaReadsAsAProtoFile() {
        assertThat(Schema.of(ALL).source())
                .containsSubsequence(
                        "// all.proto",
                        "syntax = \"proto3\";",
                        "package judge;",
                        "import \"google/protobuf/any.proto\";",
                        "message All {",
                        "  sint64 i64 = 3;",
                        "  repeated int32 numbers = 12;",
                        "  map<bool, int32> by_truth = 14;",
                        "  oneof side {",
                        "    string right = 17;",
                        "  .google.protobuf.Timestamp time = 18;",
                        "enum Gear {",
                        "  HIGH = 1;");
    }
}
