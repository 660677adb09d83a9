package ecal.codegen;

import static ecal.codegen.Generated.call;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.struct.StructWriter;
import ecal.codegen.RandomStruct.Member;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Array;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Properties of random records, which share one compilation. The property ecal.test.seed picks other ones. */
class RandomStructsTest {
    private static final long SEED = Long.getLong("ecal.test.seed", 1);
    private static final List<RandomStruct> STRUCTS = RandomStruct.family(30, new Random(SEED));

    @TempDir
    static Path folder;

    private static URLClassLoader loader;

    private final Random random = new Random(SEED);

    @BeforeAll
    static void compile() throws IOException {
        Compilation compilation = new Compilation(folder).source("Mode", "public enum Mode { A, B, C }");
        for (RandomStruct struct : STRUCTS) {
            compilation.source(struct.name(), struct.source());
        }
        loader = compilation.succeed().load();
    }

    @AfterAll
    static void unload() throws IOException {
        loader.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"gcc", "g++"})
    void theCompilerFindsTheSameOffsetsAndBytes(String compiler) throws Exception {
        StringBuilder includes = new StringBuilder("#include <stdio.h>\n#include <string.h>\n");
        StringBuilder main = new StringBuilder("int main(void) {\n");
        List<Object> values = new ArrayList<>();
        for (RandomStruct struct : STRUCTS) {
            values.add(struct.value(generated(struct).type(""), random));
            includes.append("#include \"generated/" + struct.name() + ".h\"\n");
            main.append("{ static " + struct.name() + " s;\n");
            assign("s", struct, values.getLast(), main);
            for (Member member : struct.members()) {
                main.append("printf(\"%zu \", offsetof(" + struct.name() + ", " + member.name() + "));\n");
            }
            main.append(
                    "for (size_t i = 0; i < sizeof s; i++) printf(\"%02x\", ((unsigned char *) &s)[i]);\nputs(\"\"); }\n");
        }
        Path program = Gcc.compile(folder, compiler, includes.append(main) + "}\n");
        List<String> lines = Command.run(folder, program.toString()).lines().toList();
        for (int i = 0; i < STRUCTS.size(); i++) {
            RandomStruct struct = STRUCTS.get(i);
            Generated generated = generated(struct);
            StringBuilder offsets = new StringBuilder();
            for (Member member : struct.members()) {
                offsets.append(generated.constant(member.name().toUpperCase(Locale.ROOT) + "_OFFSET"))
                        .append(' ');
            }
            assertThat(lines.get(i))
                    .as(struct.source())
                    .isEqualTo(offsets + HexFormat.of().formatHex(generated.encode(values.get(i))));
            MemorySegment fromC =
                    MemorySegment.ofArray(HexFormat.of().parseHex(lines.get(i).substring(offsets.length())));
            assertViewShows(generated.codec("VIEW").decode(fromC), struct, values.get(i));
            assertThat(generated.encode(generated.codec("CODEC").decode(fromC))).isEqualTo(fromC.toArray(JAVA_BYTE));
        }
    }

    @Test
    void partialWritesEqualAFullWrite() throws Exception {
        for (RandomStruct struct : STRUCTS) {
            Generated generated = generated(struct);
            StructWriter writer = generated.writer();
            MemorySegment[] buffers = {generated.dirtyBuffer(), generated.dirtyBuffer(), generated.dirtyBuffer()};
            long[] revisions = new long[buffers.length];
            for (int i = 0; i < buffers.length; i++) {
                writer.writeFull(buffers[i]);
                revisions[i] = writer.revision();
            }
            MemorySegment full = generated.dirtyBuffer();
            int last = 0;
            for (int step = 0; step < 100; step++) {
                // A long run of changes outruns the writer's log.
                for (int changes = step == 50 ? 400 : random.nextInt(4); changes > 0; changes--) {
                    change(writer, struct);
                }
                int next = random.nextInt(buffers.length);
                assertThat(
                                next == last
                                        ? writer.writeModified(buffers[next])
                                        : writer.writeChangesSince(revisions[next], buffers[next]))
                        .isTrue();
                revisions[next] = writer.revision();
                last = next;
                writer.writeFull(full);
                assertThat(buffers[next].mismatch(full))
                        .as("step %d of %s", step, struct.source())
                        .isEqualTo(-1);
            }
        }
    }

    @Test
    void settersOnADirtyBufferGiveTheRecordsBytesWithZeroedPadding() throws Exception {
        for (RandomStruct struct : STRUCTS) {
            Generated generated = generated(struct);
            Object value = struct.value(generated.type(""), random);
            MemorySegment buffer = generated.dirtyBuffer();
            Object wrapped = call(generated.type("Writer"), "wrap", buffer);
            setEach(wrapped, struct, value);
            MemorySegment fromZeros = Arena.ofAuto().allocate(buffer.byteSize());
            call(generated.type("Struct"), "write", fromZeros, 0L, value);
            assertThat(buffer.mismatch(fromZeros)).as(struct.source()).isEqualTo(-1);
        }
    }

    private static void setEach(Object writer, RandomStruct struct, Object record) throws ReflectiveOperationException {
        for (Member member : struct.members()) {
            Object value = call(record, member.name());
            if (member.isArray()) {
                int half = member.length() / 2;
                call(writer, member.name(), half, value, half, member.length() - half);
                for (int i = 0; i < half; i++) {
                    call(writer, member.name(), i, Array.get(value, i));
                }
            } else if (member.nested() != null) {
                setEach(call(writer, editor(member)), member.nested(), value);
            } else {
                call(writer, member.name(), value);
            }
        }
    }

    private void change(Object writer, RandomStruct struct) throws ReflectiveOperationException {
        Class<?> record = generated(struct).type("");
        Member member = struct.members().get(random.nextInt(struct.members().size()));
        Class<?> type = record.getMethod(member.name()).getReturnType();
        int kind = random.nextInt(20);
        int from = random.nextInt(Math.max(member.length(), 1));
        int count = random.nextInt(Math.min(member.length() - from, 8) + 1);
        if (kind == 0) {
            call(writer, "setAll", struct.value(record, random));
        } else if (kind > 10 && member.nested() != null) {
            change(
                    member.isArray() ? call(writer, editor(member), from) : call(writer, editor(member)),
                    member.nested());
        } else if (kind == 1 || !member.isArray()) {
            call(writer, member.name(), member.value(type, random));
        } else if (kind < 7) {
            call(writer, member.name(), from, member.value(type.componentType(), random));
        } else if (kind <= 10) {
            call(writer, member.name(), from, member.value(type, random), random.nextInt(from + 1), count);
        } else {
            ((MemorySegment) call(writer, editor(member), from, count)).fill((byte) random.nextInt());
        }
    }

    private static void assertViewShows(Object view, RandomStruct struct, Object record)
            throws ReflectiveOperationException {
        for (Member member : struct.members()) {
            Object value = call(record, member.name());
            for (int i = 0; i < (member.isArray() ? member.length() : 1); i++) {
                Object shown = member.isArray() ? call(view, member.name(), i) : call(view, member.name());
                Object expected = member.isArray() ? Array.get(value, i) : value;
                if (member.nested() != null) {
                    assertViewShows(shown, member.nested(), expected);
                } else {
                    assertThat(shown).isEqualTo(expected);
                }
            }
        }
    }

    private static void assign(String path, RandomStruct struct, Object record, StringBuilder out)
            throws ReflectiveOperationException {
        for (Member member : struct.members()) {
            Object value = call(record, member.name());
            for (int i = 0; i < (member.isArray() ? member.length() : 1); i++) {
                String target = path + "." + member.name() + (member.isArray() ? "[" + i + "]" : "");
                Object element = member.isArray() ? Array.get(value, i) : value;
                if (member.nested() != null) {
                    assign(target, member.nested(), element, out);
                } else if (element instanceof String text) {
                    out.append("strcpy(" + target + ", \"" + text + "\");\n");
                } else {
                    out.append(target + " = " + literal(element, member.type().startsWith("@Unsigned")) + ";\n");
                }
            }
        }
    }

    private static String literal(Object value, boolean unsigned) {
        return switch (value) {
            case Float number -> Float.toHexString(number) + "f";
            case Double number -> Double.toHexString(number);
            case Character character -> Integer.toString(character);
            case Enum<?> constant -> "Mode_" + constant.name();
            case Number number when unsigned -> "0x%xu".formatted(number);
            default -> value.toString();
        };
    }

    private static String editor(Member member) {
        return "edit" + member.name().toUpperCase(Locale.ROOT);
    }

    private static Generated generated(RandomStruct struct) {
        return new Generated(loader, struct.name());
    }
}
