package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.EcalException;
import ecal.codegen.RandomStruct.Member;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** C, C++, Python and Rust agree with Java on the bytes of random records, and on which damaged messages lie. */
class RandomLanguagesTest {
    private static final RandomFamily FAMILY = RandomFamily.NEWER;
    private static final List<RandomStruct> STRUCTS = FAMILY.structs();
    private static final Path FOLDER = RandomFamily.FOLDER.resolve("generated/newer");
    private static final HexFormat HEX = HexFormat.of();

    private static final List<Object> RECORDS = new ArrayList<>();
    private static final List<String> MESSAGES = new ArrayList<>();
    /** A 1 for each line of the file {@code cases} that Java accepts, and else a 0. */
    private static final StringBuilder VERDICTS = new StringBuilder();

    @BeforeAll
    static void writeCases() throws Exception {
        Random random = new Random(RandomFamily.SEED);
        List<String> cases = new ArrayList<>();
        for (int i = 0; i < STRUCTS.size(); i++) {
            Generated generated = FAMILY.generated(STRUCTS.get(i));
            RECORDS.add(Values.random(STRUCTS.get(i), generated.type(""), random));
            byte[] message = generated.encode(RECORDS.getLast());
            MESSAGES.add(HEX.formatHex(message));
            for (int round = 0; round < 60 && STRUCTS.get(i).hasData(); round++) {
                byte[] damaged = round == 0 ? message : damage(message, random);
                cases.add(i + " " + HEX.formatHex(damaged));
                VERDICTS.append(accepts(generated, damaged) ? 1 : 0);
            }
        }
        Files.write(FOLDER.resolve("cases"), cases);
        assertThat(VERDICTS).contains("0", "1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gcc", "g++"})
    void cFindsTheSameOffsetsAndBytes(String compiler) throws Exception {
        StringBuilder writes = new StringBuilder();
        StringBuilder expected = new StringBuilder();
        for (int i = 0; i < STRUCTS.size(); i++) {
            Generated generated = FAMILY.generated(STRUCTS.get(i));
            writes.append(CSource.printing(STRUCTS.get(i), RECORDS.get(i)));
            for (Member member : STRUCTS.get(i).members()) {
                expected.append(generated.constant(member.prefixed("") + "_OFFSET"))
                        .append(' ');
            }
            expected.append(MESSAGES.get(i)).append('\n');
        }
        Path program = Toolchains.compileC(FOLDER, compiler, """
                #include <assert.h>
                #include <stdio.h>
                #include <stdlib.h>
                #include <string.h>
                %s
                static void print(const void *message, size_t size) {
                    for (size_t i = 0; i < size; i++) printf("%%02x", ((const unsigned char *) message)[i]);
                    puts("");
                }
                int main(void) {
                    static char hex[1 << 20];
                    FILE *cases = fopen("cases", "r");
                    int which;
                    %s%s
                    while (fscanf(cases, "%%d %%s", &which, hex) == 2) {
                        size_t size = strlen(hex) / 2;
                        unsigned char *message = (unsigned char *) malloc(size);
                        for (size_t i = 0; i < size; i++) {
                            char pair[] = {hex[2 * i], hex[2 * i + 1], 0};
                            message[i] = (unsigned char) strtol(pair, NULL, 16);
                        }
                        %s
                        free(message);
                    }
                    return fclose(cases);
                }
                """.formatted(
                        each(STRUCTS, "#include \"S%d.h\"\n"),
                        writes,
                        each(STRUCTS, "fputs(ECAL_STRUCT_S%d_DESCRIPTOR, stdout);\n"),
                        each(withData(), "if (which == %1$d) printf(\"%%d\", S%1$d_check(message, size));\n")));

        assertThat(Command.run(FOLDER, program.toString())).isEqualTo(expected + descriptors() + VERDICTS);
    }

    @Test
    void pythonWritesAndReadsTheSameBytes() throws Exception {
        StringBuilder values = new StringBuilder();
        for (int i = 0; i < STRUCTS.size(); i++) {
            values.append(python(Values.plain(STRUCTS.get(i), RECORDS.get(i)))).append(",\n");
        }
        String output = Toolchains.runPython(FOLDER, """
                import importlib, pathlib
                values = [%s]
                modules = [importlib.import_module(f"S{i}") for i in range(len(values))]
                for module, value in zip(modules, values):
                    message = module.encode(value)
                    assert module.encode(module.view(message)) == message, module.NAME
                    print(message.hex())
                print("".join(module.DESCRIPTOR.decode() for module in modules), end="")
                for which, message in map(str.split, pathlib.Path("cases").read_text().splitlines()):
                    try:
                        modules[int(which)].view(bytes.fromhex(message))
                        print(1, end="")
                    except ValueError:
                        print(0, end="")
                """.formatted(values));

        assertThat(output).isEqualTo(String.join("\n", MESSAGES) + "\n" + descriptors() + VERDICTS);
    }

    /** The modules assert their sizes and offsets. */
    @Test
    void rustHasTheSameLayouts() throws Exception {
        Path program = Toolchains.compileRust(FOLDER, """
                #![allow(non_snake_case)]
                %s
                fn main() {
                    %s
                    for line in std::fs::read_to_string("cases").unwrap().lines() {
                        let (which, hex) = line.split_once(' ').unwrap();
                        let message: Vec<u8> =
                            (0..hex.len()).step_by(2).map(|i| u8::from_str_radix(&hex[i..i + 2], 16).unwrap()).collect();
                        print!("{}", match which { %s _ => unreachable!() } as u8);
                    }
                }
                """.formatted(
                        each(STRUCTS, "mod S%d;\n"),
                        each(STRUCTS, "print!(\"{}\", S%1$d::S%1$d::DESCRIPTOR);\n"),
                        each(withData(), "\"%1$d\" => S%1$d::S%1$d::view(&message).is_some(),\n")));

        assertThat(Command.run(FOLDER, program.toString())).isEqualTo(descriptors() + VERDICTS);
    }

    /** Cuts a message, or changes one of the small numbers in it, as offsets and counts are. */
    private static byte[] damage(byte[] message, Random random) {
        byte[] damaged =
                Arrays.copyOf(message, random.nextInt(8) == 0 ? random.nextInt(1, message.length) : message.length);
        int[] small = IntStream.range(0, damaged.length - 3)
                .filter(i -> damaged[i] != 0 && damaged[i + 2] == 0 && damaged[i + 3] == 0)
                .toArray();
        if (small.length > 0) {
            int at = small[random.nextInt(small.length)] + (random.nextInt(4) == 0 ? random.nextInt(4) : 0);
            damaged[at] += (byte) List.of(1, -1, 8, -8, 16, random.nextInt())
                    .get(random.nextInt(6))
                    .intValue();
        }
        return damaged;
    }

    /** What is accepted can also be read and passed on. */
    private static boolean accepts(Generated generated, byte[] message) throws ReflectiveOperationException {
        Object view;
        try {
            view = generated.codec("VIEW").decode(MemorySegment.ofArray(message));
        } catch (EcalException _) {
            return false;
        }
        byte[] packed = Generated.bytesOf(generated.codec("VIEW").encode(view));
        assertThat(generated.codec("VIEW").decode(MemorySegment.ofArray(packed)))
                .hasToString(view.toString());
        return true;
    }

    private static String python(Object value) {
        return switch (value) {
            case Map<?, ?> map ->
                map.entrySet().stream()
                        .map(field -> python(field.getKey()) + ": " + python(field.getValue()))
                        .collect(Collectors.joining(", ", "{", "}"));
            case List<?> list ->
                list.stream().map(RandomLanguagesTest::python).toList().toString();
            case String text -> '"' + text + '"';
            case Boolean flag -> flag ? "True" : "False";
            case Float number -> Double.toString(number);
            case Instant instant -> python(Duration.between(Instant.EPOCH, instant));
            case Duration duration -> Long.toString(duration.toNanos());
            default -> value.toString();
        };
    }

    private static String descriptors() throws ReflectiveOperationException {
        StringBuilder all = new StringBuilder();
        for (RandomStruct struct : STRUCTS) {
            all.append(
                    new String(FAMILY.generated(struct).codec("CODEC").type().descriptor(), StandardCharsets.US_ASCII));
        }
        return all.toString();
    }

    private static List<RandomStruct> withData() {
        return STRUCTS.stream().filter(RandomStruct::hasData).toList();
    }

    /** A line for each struct, with its number. */
    private static String each(List<RandomStruct> structs, String line) {
        return structs.stream()
                .map(struct -> line.formatted(STRUCTS.indexOf(struct)))
                .collect(Collectors.joining());
    }
}
