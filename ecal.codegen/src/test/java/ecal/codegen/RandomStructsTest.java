package ecal.codegen;

import static ecal.codegen.Generated.bytesOf;
import static ecal.codegen.Generated.call;
import static ecal.codegen.Generated.dirty;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.struct.StructWriter;
import ecal.api.struct.Structs;
import ecal.codegen.RandomStruct.Member;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every way to write or read a random record in Java agrees with every other. */
class RandomStructsTest {
    private static final RandomFamily FAMILY = RandomFamily.NEWER;

    private final Random random = new Random(RandomFamily.SEED);

    static List<Named<RandomStruct>> structs() {
        return FAMILY.structs().stream()
                .map(struct -> Named.of(struct.source(), struct))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("structs")
    void codecWritersViewAndDynamicCodeAgree(RandomStruct struct) throws Exception {
        Generated generated = FAMILY.generated(struct);
        Codec<Object> codec = generated.codec("CODEC");
        StructWriter tracking = generated.writer();
        StructWriter wrapped = generated.writer();
        for (int round = 0; round < 5; round++) {
            Object record = Values.random(struct, generated.type(""), random);
            Map<String, Object> fields = Values.plain(struct, record);
            byte[] bytes = generated.encode(record);
            MemorySegment message = MemorySegment.ofArray(bytes);

            assertThat(Structs.encode(codec.type(), fields)).isEqualTo(bytes);
            assertThat(Structs.dynamic().readerFor(codec.type()).apply(message)).isEqualTo(fields);
            assertThat(Values.plain(struct, codec.decode(message))).isEqualTo(fields);
            Object view = generated.codec("VIEW").decode(message);
            assertThat(Values.shown(struct, view)).isEqualTo(fields);
            assertThat(bytesOf(generated.codec("VIEW").encode(view))).isEqualTo(bytes);

            setEach(tracking, struct, record);
            assertThat(bytesOf(tracking)).isEqualTo(bytes);
            assertThat(tracking).hasToString(view.toString());

            // The fields are set in a random order, in which their data then lies.
            MemorySegment buffer = dirty(bytes.length);
            setEach(call(wrapped, "rewrap", buffer), struct, record);
            assertThat(Values.shown(struct, call(generated.type("View"), "wrap", buffer)))
                    .isEqualTo(fields);
            assertThat(bytesOf(wrapped)).isEqualTo(bytes);
            assertThat(call(wrapped, "rewrap", buffer.fill((byte) 0x5a))).isSameAs(wrapped);
            call(wrapped, "setAll", record);
            assertThat(buffer.toArray(JAVA_BYTE)).isEqualTo(bytes);
        }
    }

    @ParameterizedTest
    @MethodSource("structs")
    void partialWritesEqualAFullWrite(RandomStruct struct) throws Exception {
        StructWriter writer = FAMILY.generated(struct).writer();
        // Gets the same changes, since asking the writer itself for its content would affect what it tracks.
        StructWriter reference = FAMILY.generated(struct).writer();
        MemorySegment[] buffers = {MemorySegment.NULL, MemorySegment.NULL, MemorySegment.NULL};
        long[] revisions = new long[buffers.length];
        for (int step = 0; step < 150; step++) {
            // Long runs of changes outrun the writer's log, and make it count elements instead.
            for (int changes = step % 50 > 45 ? 300 : random.nextInt(4); changes > 0; changes--) {
                long seed = random.nextLong();
                change(writer, struct, step % 10 == 0, new Random(seed));
                change(reference, struct, step % 10 == 0, new Random(seed));
            }
            int next = random.nextInt(buffers.length);
            if (buffers[next].byteSize() == writer.size()) {
                writer.writeChangesSince(revisions[next], buffers[next]);
            } else {
                buffers[next] = dirty(writer.size());
                writer.writeFull(buffers[next]);
            }
            revisions[next] = writer.revision();
            assertThat(buffers[next].toArray(JAVA_BYTE)).as("step %d", step).isEqualTo(bytesOf(reference));
        }
    }

    private void setEach(Object writer, RandomStruct struct, Object record) throws ReflectiveOperationException {
        List<Member> members = new ArrayList<>(struct.members());
        Collections.shuffle(members, random);
        for (Member member : members) {
            Object value = call(record, member.name());
            if (member.rank() == 0 || random.nextInt(3) == 0) {
                set(writer, member, value, List.of());
                continue;
            }
            if (member.variable()) {
                call(writer, member.name() + "Length", Array.getLength(value));
            }
            int half = member.rank() == 1 ? Array.getLength(value) / 2 : Array.getLength(value);
            if (member.rank() == 1) {
                call(writer, member.name(), half, value, half, Array.getLength(value) - half);
            }
            for (int i = 0; i < half; i++) {
                set(writer, member, Array.get(value, i), List.of(i));
            }
        }
    }

    private void set(Object writer, Member member, Object value, List<Object> indexes)
            throws ReflectiveOperationException {
        if (value.getClass().isArray() && !indexes.isEmpty()) {
            for (int i = 0; i < Array.getLength(value); i++) {
                set(writer, member, Array.get(value, i), with(indexes, i));
            }
        } else if (value instanceof Record && random.nextBoolean()) {
            setEach(call(writer, member.prefixed("edit"), indexes.toArray()), member.nested(), value);
        } else {
            call(writer, member.name(), with(indexes, value).toArray());
        }
    }

    private static void change(Object writer, RandomStruct struct, boolean mayResize, Random random)
            throws ReflectiveOperationException {
        Class<?> record = FAMILY.generated(struct).type("");
        Member member = struct.members().get(random.nextInt(struct.members().size()));
        Class<?> type = record.getMethod(member.name()).getReturnType();
        int length = member.variable() && !member.isText()
                ? (Integer) call(writer, member.name() + "Length")
                : member.elements();
        int kind = random.nextInt(20);
        if (kind == 0 && (mayResize || !struct.hasData())) {
            call(writer, "setAll", Values.random(struct, record, random));
        } else if (kind < 5 && mayResize && member.variable() && !member.isText()) {
            call(writer, member.name() + "Length", Values.length(member.elements(), random));
        } else if ((kind < 8 || member.rank() == 0)
                && (mayResize || !member.hasData())
                && (member.nested() == null || kind < 8)) {
            call(writer, member.name(), Values.random(member, type, random));
        } else if (length > 0 && !member.isText()) {
            changeElements(writer, member, type, length, mayResize, random);
        }
    }

    private static void changeElements(
            Object writer, Member member, Class<?> arrayType, int length, boolean mayResize, Random random)
            throws ReflectiveOperationException {
        Class<?> type = arrayType;
        List<Object> indexes = new ArrayList<>();
        for (int most : member.variable() ? List.of(length) : member.lengths()) {
            indexes.add(random.nextInt(most));
            type = type.componentType();
        }
        int from = random.nextInt(length);
        int count = random.nextInt(Math.min(length - from, 8) + 1);
        int kind = random.nextInt(4);
        if (member.nested() != null
                && (kind > 1 || indexes.isEmpty() || (member.nested().hasData() && !mayResize))) {
            change(call(writer, member.prefixed("edit"), indexes.toArray()), member.nested(), mayResize, random);
        } else if (kind == 0) {
            Object values = Array.newInstance(type, count + 1);
            for (int i = 0; i <= count; i++) {
                Array.set(values, i, Values.random(member, type, random));
            }
            call(writer, member.name(), from, values, 1, count);
        } else if (kind == 3) {
            ((MemorySegment) call(writer, member.prefixed("edit"), from, count)).fill((byte) random.nextInt());
        } else {
            call(
                    writer,
                    member.name(),
                    with(indexes, Values.random(member, type, random)).toArray());
        }
    }

    private static List<Object> with(List<Object> list, Object last) {
        return Stream.concat(list.stream(), Stream.of(last)).toList();
    }
}
