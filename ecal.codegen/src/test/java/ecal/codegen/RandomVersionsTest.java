package ecal.codegen;

import static ecal.codegen.Generated.bytesOf;
import static ecal.codegen.Generated.call;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.DataType;
import ecal.codegen.RandomStruct.Member;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Older and newer versions of random records read each other's messages. */
class RandomVersionsTest {
    private static final Map<String, Object> ZEROS = Map.ofEntries(
            Map.entry("boolean", false),
            Map.entry("float", 0f),
            Map.entry("double", 0d),
            Map.entry("@Unsigned long", BigInteger.ZERO),
            Map.entry("Mode", "A"),
            Map.entry("Level", "NONE"),
            Map.entry("Tilt", "FLAT"),
            Map.entry("Mask", "NONE"),
            Map.entry(RandomStruct.GROWING, "FIRST"),
            Map.entry("java.time.Instant", Instant.EPOCH),
            Map.entry("java.time.Duration", Duration.ZERO),
            Map.entry("String", ""));

    private final Random random = new Random(RandomFamily.SEED);

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theSubscriberSeesTheCommonFieldsAndZeros(boolean subscriberIsOlder) throws Exception {
        RandomFamily sending = subscriberIsOlder ? RandomFamily.NEWER : RandomFamily.OLDER;
        RandomFamily receiving = subscriberIsOlder ? RandomFamily.OLDER : RandomFamily.NEWER;
        for (int i = 0; i < sending.structs().size(); i++) {
            RandomStruct sent = sending.structs().get(i);
            RandomStruct own = receiving.structs().get(i);
            Generated publisher = sending.generated(sent);
            Generated subscriber = receiving.generated(own);
            DataType announced = publisher.codec("CODEC").type();
            Function<MemorySegment, Object> records = subscriber.codec("CODEC").readerFor(announced);
            Function<MemorySegment, Object> views = subscriber.codec("VIEW").readerFor(announced);
            for (int round = 0; round < 5; round++) {
                Object record = Values.random(sent, publisher.type(""), random);
                MemorySegment message = MemorySegment.ofArray(publisher.encode(record));
                Map<String, Object> expected = expected(own, Values.plain(sent, record), subscriberIsOlder);

                assertThat(Values.plain(own, records.apply(message)))
                        .as(own.source())
                        .isEqualTo(expected);
                Object view = views.apply(message);
                assertThat(Values.shown(own, view)).as(own.source()).isEqualTo(expected);
                assertThat(Values.plain(own, call(view, "toRecord"))).isEqualTo(expected);
                assertPresence(own, sent.members(), view);
                byte[] forwarded = bytesOf(subscriber.codec("VIEW").encode(view));
                assertThat(Values.plain(own, subscriber.codec("CODEC").decode(MemorySegment.ofArray(forwarded))))
                        .isEqualTo(expected);
                if (!subscriberIsOlder) {
                    assertThat(forwarded).isEqualTo(subscriber.encode(records.apply(message)));
                }
            }
        }
    }

    private static void assertPresence(RandomStruct own, List<Member> sent, Object view)
            throws ReflectiveOperationException {
        for (int i = 0; i < own.members().size(); i++) {
            Member member = own.members().get(i);
            if (own.extensible()) {
                assertThat(call(view, member.prefixed("has"))).as(own.source()).isEqualTo(i < sent.size());
            }
            if (member.nested() != null
                    && !(member.variable()
                            && call(view, member.name() + "Length").equals(0))) {
                Object part = call(
                        view,
                        member.name(),
                        Collections.nCopies(member.rank(), 0).toArray());
                assertPresence(
                        member.nested(), i < sent.size() ? sent.get(i).nested().members() : List.of(), part);
            }
        }
    }

    private static Map<String, Object> expected(RandomStruct own, Map<?, ?> sent, boolean isOlder) {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (Member member : own.members()) {
            Object value = sent.get(member.name());
            fields.put(member.name(), expected(member, value == null ? zero(member, 0) : value, isOlder));
        }
        return fields;
    }

    private static Object expected(Member member, Object sent, boolean isOlder) {
        return switch (sent) {
            case List<?> list ->
                list.stream().map(element -> expected(member, element, isOlder)).toList();
            case Map<?, ?> map -> expected(member.nested(), map, isOlder);
            case String name when isOlder && Set.of("LATER", "LAST").contains(name) -> "OTHER";
            default -> sent;
        };
    }

    private static Object zero(Member member, int depth) {
        if (depth < member.rank()) {
            return Collections.nCopies(member.variable() ? 0 : member.lengths().get(depth), zero(member, depth + 1));
        }
        return member.nested() != null ? Map.of() : ZEROS.getOrDefault(member.type(), 0L);
    }
}
