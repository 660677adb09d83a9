package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.tools.Diagnostic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiagnosticsTest {
    private static final String MARK = "//! ";

    @TempDir
    Path folder;

    @Test
    void reportsEveryMistakeOnItsLineInOnePass() throws IOException {
        assertMarkedErrors("""
            class Bad {
            @EcalStruct class Plain {} //! applies only to records; declare Plain as a record
            @EcalStruct record Generic<T>(int a) {} //! cannot be generic; remove the type parameters
            @EcalStruct private record Hidden(int a) {} //! cannot reach a private record; make it
            @EcalStruct record Empty() {} //! C has no empty struct; add a component
            @EcalStruct(name = "a b") record Spaced(int a) {} //! name 'a b' is not a C identifier; use
            @EcalStruct(name = "union") record Keyword(int a) {} //! name 'union' is a keyword
            @EcalStruct(alignment = 3) record Odd(int a) {} //! power of two up to 4096, but is 3
            @EcalStruct(alignment = 8192) record Wide(int a) {} //! power of two up to 4096, but is 8192
            @EcalStruct(alignment = 2) record Narrow(int a) {} //! below the natural one, 4; raise it
            @EcalStruct record Padded(int a, @Length(2147483643) byte[] b) {} //! With its padding the struct has more
            record Loose(int a) {}
            enum None {}
            private enum Secret { A }
            enum signed { A }
            enum Money { A$ }
            enum SIZE { MAX }
            enum A { B_C }
            enum A_B { C }
            enum Other_A { Z }
            interface Other { enum A { X } }
            @EcalStruct record Many(
                Object object, //! cannot hold the type java.lang.Object of 'object'; use a primitive
                Integer boxed, //! cannot hold the type java.lang.Integer of 'boxed'
                Loose loose, //! Bad.Loose of 'loose' is no struct; annotate it
                int[] open, //! 'open' needs a length; add @Length(n)
                String text, //! 'text' needs a length; add @Length(n)
                @Length(0) int[] zero, //! @Length of 'zero' must be positive, but is 0
                @Length(-1) String negative, //! @Length of 'negative' must be positive, but is -1
                @Length(2) int single, //! only to arrays and strings; remove it from 'single'
                @Length(2) int[][] grid, //! 'grid' has 2 dimensions; give their lengths with @Dimensions
                @Length(2) String[] texts, //! elements of 'texts' need a length of their own
                @Unsigned float real, //! @Unsigned applies only to byte, short, int, long
                int register, //! name 'register' is a keyword
                int WCHAR_MAX, //! name 'WCHAR_MAX' is a keyword or reserved name
                int a$b, //! name 'a$b' is not a C identifier
                int toRecord, //! 'toRecord' clashes with a method of the generated writer or view
                int frameId,
                int frame_id, //! 'frame_id' and 'frameId' both need the generated member 'FRAME_ID_OFFSET'
                @Length(2) int[] data,
                int dataSegment, //! both need the generated member 'dataSegment'
                int editData, //! both need the generated member 'editData'
                None none, //! enum None of 'none' has no constant; add one
                Secret secret, //! enum Secret of 'secret' is private
                signed sign, //! enum signed of 'sign' has a name that is a keyword
                Money money, //! has the constant 'A$', which is not a C identifier
                SIZE limit, //! needs the reserved name SIZE_MAX in C
                A first,
                A_B second, //! Bad.A_B and Bad.A both need the name 'A_B_C' in C
                Other.A third,
                Other_A fourth, //! Bad.Other_A and Bad.Other.A both need the name 'Bad_Other_A' in C
                Empty blamedElsewhere) {}
            @EcalStruct record Huge(
                @Length(Integer.MAX_VALUE) long[] a, //! With 'a' the struct has 17179869176 bytes, but the limit
                int b) {}
            @EcalStruct record Self(
                Self self) {} //! Through 'self' the struct Self contains itself
            @EcalStruct record Ping(@Length(1) Pong[] pong) {} //! Through 'pong' the struct Ping contains itself
            @EcalStruct record Pong(Ping ping) {} //! Through 'ping' the struct Pong contains itself
            @EcalStruct record Twin(int a) {}
            @EcalStruct(name = "Twin") record Double(int a) {} //! TwinStruct clashes with the one for Bad.Twin
            @EcalStruct record Taken(int a) {} //! TakenView clashes with an existing class; rename one
            }
            class TakenView {}
            """);
    }

    @Test
    void reportsMistakesInLengthsEnumsAndVersions() throws IOException {
        assertMarkedErrors("""
            class Bad {
            @EcalStruct record Lengths(
                @MaxLength(0) int[] zero, //! @MaxLength of 'zero' must be positive, but is 0
                @MaxLength(2) int single, //! @MaxLength applies only to arrays and strings; remove it from 'single'
                @MaxLength(2) @Length(2) int[] both, //! 'both' can have only one of @Length, @MaxLength and @Dimensions
                @MaxLength(2) String[] texts, //! elements of 'texts' need a length of their own; wrap each
                @MaxLength(2) int[][] rows, //! for rows that vary in number or length, wrap each in an @EcalStruct record
                @MaxLength(1 << 30) long[] huge, //! 'huge' can have 8589934592 bytes, but the limit is 2147483647; lower
                @Dimensions({2, 3}) int[] few, //! has 2 lengths; give one for each of the 1 dimensions of 'few'
                @Dimensions({}) int[][] none, //! has 0 lengths; give one for each of the 2 dimensions of 'none'
                @Dimensions({2, 0}) int[][] flat, //! @Dimensions of 'flat' must be positive, but is 0
                @Dimensions(2) String text, //! @Dimensions applies only to arrays; give 'text' a @Length
                @Dimensions(2) int point, //! @Dimensions applies only to arrays; remove it from 'point'
                @Dimensions({65536, 65536}) byte[][] vast, //! 'vast' has more than 2147483647 elements; shorten
                @Dimensions({1, 1, 1, 1, 1, 1, 1, 1, 1}) int[][][][][][][][][] deep, //! the limit is 8; merge some
                @Unsigned java.time.Instant stamp, //! @Unsigned applies only to byte
                int stampNanos, //! both need the generated member 'stampNanos'
                @MaxLength(2) int[] data,
                int dataLength, //! both need the generated member 'dataLength'
                @Length(2) int[] dataMax) {} //! both need the generated member 'DATA_MAX_LENGTH'
            @EcalStruct record Tree(
                @MaxLength(2) Tree[] children) {} //! the struct Tree contains itself, which a C struct cannot; use an index
            @EcalStruct(cName = "can frame") record Spaced(int a) {} //! cName 'can frame' is not a C identifier
            @EcalStruct(cName = "uint8_t") record Standard(int a) {} //! cName 'uint8_t' is a keyword or reserved name
            @EcalStruct(cName = "Outer_size") record Inner(int a) {}
            @EcalStruct record Outer(
                @MaxLength(2) Inner[] a) {} //! both need the name 'Outer_size' in C; rename one
            @EcalEnum(bytes = 3) enum Odd { A } //! cannot have 3 bytes; choose 1, 2, 4 or 8
            @EcalEnum(bytes = 1) enum Narrow {
                @EnumValue(127) A,
                B, //! Narrow.B has the value 128, but its enum holds -128 to 127; change the value
                @Fallback @EnumValue(1) C,
                @EnumValue(1) D, //! Narrow.D and C both have the value 1; give one another @EnumValue
                @Fallback E; //! Narrow.E and C both have @Fallback; remove one
                @EnumValue(1) int field; } //! apply only to enum constants; remove it from field
            @EcalEnum(unsigned = true) enum Positive {
                @EnumValue(-1) A } //! holds 0 to 4294967295
            @EcalEnum class NoEnum {} //! @EcalEnum applies only to enums; remove it from NoEnum
            @EcalStruct record First(Narrow blamedElsewhere) {}
            @EcalStruct record Second(Narrow blamedOnce) {}
            enum FromOne { @EnumValue(1) A }
            @EcalStruct record Holder(FromOne a) {}
            @EcalStruct(extensible = true) record Growing(
                int speed,
                boolean hasSpeed, //! both need the generated member 'hasSpeed'
                int wholeMemory, //! 'wholeMemory' clashes with a method of the generated writer or view
                @MaxLength(2) FromOne[] mayBeEmpty,
                Holder holder) {} //! the enum FromOne has no constant for 0; add one, or mark one with @Fallback
            @EcalStruct(alignment = 16) record Vector(float x) {}
            @EcalStruct record Cloud(
                int ecal_struct_span, //! own functions or <string.h> need the name 'ecal_struct_span'; rename it
                @MaxLength(2) Vector[] points) {} //! 'points' has the alignment 16, but a message with variable fields is only 8-byte
            @EcalStruct(alignment = 64) record Line(@MaxLength(2) int[] a) {} //! The struct has the alignment 64, but
            @EcalStruct(extensible = true) record index(int a) {} //! need the name 'index'; rename it
            @EcalStruct record Note(@MaxLength(1) String text) {}
            @EcalStruct record Notes(%s) {} //! more variable fields than its sizeFor method can have parameters; move
            }
            """.formatted(IntStream.range(0, 86)
                .mapToObj(i -> "@MaxLength(1) Note[] n" + i)
                .collect(Collectors.joining(", "))));
    }

    @Test
    void refusesLayoutsThatSubscribersWouldRefuse() throws IOException {
        StringBuilder source = new StringBuilder("class Bad {\n@EcalStruct record Level1(byte a) {}\n");
        for (int level = 2; level <= 32; level++) {
            source.append("@EcalStruct record Level%d(Level%d a) {}\n".formatted(level, level - 1));
        }
        source.append("@EcalStruct record Level33(Level32 a) {} //! nested 32 deep, and 'a' goes deeper\n");
        String constants = IntStream.range(0, 1994).mapToObj(i -> "C" + i).collect(Collectors.joining(","));
        StringBuilder wordy = new StringBuilder("@EcalStruct record Wordy(\n");
        for (int i = 0; i < 100; i++) {
            source.append("enum E%d { %s }\n".formatted(i, constants));
            wordy.append(
                    i < 99
                            ? "E%1$d e%1$d,\n".formatted(i)
                            : "E99 e99) {} //! has 200004 words, but subscribers accept 200000\n");
        }
        assertMarkedErrors(source.append(wordy) + "}");
    }

    private void assertMarkedErrors(String source) throws IOException {
        Map<Long, String> messages = new TreeMap<>();
        for (Diagnostic<?> diagnostic :
                new Compilation(folder).source("Bad", source).run()) {
            assertThat(diagnostic.getKind()).as("%s", diagnostic).isEqualTo(Diagnostic.Kind.ERROR);
            assertThat(messages.put(diagnostic.getLineNumber(), diagnostic.getMessage(Locale.ROOT)))
                    .as("another error beside %s", diagnostic)
                    .isNull();
        }
        long number = 0;
        for (String line : source.lines().toList()) {
            number++;
            if (line.contains(MARK)) {
                assertThat(messages.remove(number))
                        .as(line)
                        .contains(line.substring(line.indexOf(MARK) + MARK.length()));
            }
        }
        assertThat(messages).as("errors on lines without a mark").isEmpty();
    }
}
