package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.DataType;
import ecal.api.struct.Structs;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A struct that matches existing C code, as its users in other languages see it. */
class OtherLanguagesTest {
    @TempDir
    static Path folder;

    private static Path generated;
    private static DataType type;

    @BeforeAll
    static void compile() throws Exception {
        Compilation compilation = new Compilation(folder).source("Track", """
                @EcalStruct(cName = "track_t") public record Track(Gear gear, java.time.Instant stamp,
                        @Dimensions({2, 3}) double[][] matrix, @MaxLength(4) Note[] notes, @MaxLength(4) @Unsigned short[] ids) {
                    @EcalEnum(bytes = 1, unsigned = true) public enum Gear { NONE, @EnumValue(0x80) FORWARD, REVERSE }
                    @EcalStruct(cName = "note_t") public record Note(@MaxLength(5) String text) {}
                }""").succeed();
        generated = compilation.generated();
        type = new Generated(compilation.load(), "Track").codec("CODEC").type();
    }

    @Test
    void theCNameChangesNothingButC() throws Exception {
        assertThat(type.name()).isEqualTo("Track");
        assertThat(new String(type.descriptor(), StandardCharsets.US_ASCII)).isEqualTo("""
                ecal-struct 2
                enum Gear:u8 NONE=0 FORWARD=128 REVERSE=129
                struct Note 8 4
                field text utf8[<=5] 0
                struct Track 80 8
                field gear enum:Gear 0
                field stamp instant 8
                field matrix f64[2][3] 16
                field notes struct:Note[<=4] 64
                field ids u16[<=4] 72
                """);
        Path program = Toolchains.compileC(generated, "gcc", """
                #include <assert.h>
                #include "Note.h"
                #include "Track.h"
                int main(void) {
                    uint64_t buffer[12];
                    ecal_struct_builder builder;
                    track_t *track = track_t_begin(&builder, buffer, sizeof buffer);
                    note_t *notes = track_t_add_notes(track, &builder, 1);
                    assert(sizeof track->gear == 1 && Gear_REVERSE == 0x81 && sizeof track->matrix[0] == 3 * sizeof(double));
                    assert(!note_t_add_text(notes, &builder, "too long") && !track_t_add_ids(track, &builder, 5));
                    assert(note_t_add_text(notes, &builder, "fits") && !track_t_add_ids(track, &builder, 1));
                    assert(track_t_check(buffer, builder.used) && !track_t_begin(&builder, buffer, 79));
                    return strcmp(ECAL_STRUCT_track_t_NAME, "Track");
                }
                """);
        assertThat(Command.run(generated, program.toString())).isEmpty();
    }

    @Test
    void rustReadsAndWritesMessages() throws Exception {
        Map<String, Object> fields = Map.of(
                "gear",
                "REVERSE",
                "stamp",
                Instant.ofEpochSecond(1, 2),
                "matrix",
                List.of(List.of(0d, 0d, 0d), List.of(0d, 0d, 1.5)),
                "notes",
                List.of(Map.of("text", "Tür"), Map.of("text", "")),
                "ids",
                List.of(65_535L));
        Files.write(generated.resolve("in"), Structs.encode(type, fields));
        Path program = Toolchains.compileRust(generated, """
                #[path = "Track.rs"]
                mod track;
                use track::{Gear, Note, Track};
                fn main() {
                    let message = std::fs::read("in").unwrap();
                    let read = Track::view(&message).unwrap();
                    assert_eq!((read.gear, read.stamp, read.matrix[1][2]), (Gear::REVERSE, 1_000_000_002, 1.5));
                    let mut builder = Track::builder();
                    let notes: Vec<Note> = read.notes.get(&message).iter()
                        .map(|note| Note { text: builder.text(&note.text.get(&message)).unwrap() })
                        .collect();
                    assert!(builder.text::<5>("too long").is_none() && builder.array::<u16, 4>(&[0; 5]).is_none());
                    let track = Track {
                        notes: builder.array(&notes).unwrap(),
                        ids: builder.array(read.ids.get(&message)).unwrap(),
                        ..*read
                    };
                    std::fs::write("out", builder.finish(&track)).unwrap();
                }
                """);
        Command.run(generated, program.toString());

        MemorySegment written = MemorySegment.ofArray(Files.readAllBytes(generated.resolve("out")));
        assertThat(Structs.dynamic().readerFor(type).apply(written)).isEqualTo(fields);
    }

    @Test
    void pythonGivesViewsAndNamesTheFieldOfAWrongValue() throws Exception {
        assertThat(Toolchains.runPython(generated, """
                import datetime
                import numpy as np
                import Track
                message = bytearray(Track.encode({"gear": 129, "stamp": np.datetime64("2026-01-31"), "ids": np.array([[1, 2]])}))
                track = Track.view(message)
                track["ids"][1] = 9
                print(track["gear"], track["stamp"], track["matrix"].shape, Track.view(message)["ids"])
                noon = datetime.datetime(2026, 1, 31, 13, tzinfo=datetime.timezone(datetime.timedelta(hours=1)))
                track = Track.view(Track.encode({"stamp": noon, "ids": np.array([1000, 2000], "u2").tobytes()}))
                print(track["stamp"], track["ids"])
                for wrong in ({"ids": [65536]}, {"ids": np.array([-1])}, {"ids": [1.5]}, {"ids": [0] * 5}, {"gear": "UP"},
                              {"matrix": [1]}, {"matrix": np.zeros((3, 2))}, {"matrix": [None] * 6}, {"matrix": ["1"] * 6}, {"ids": b"odd"},
                              {"stamp": datetime.datetime(3000, 1, 1)}, {"stamp": np.datetime64("3000-01-01")},
                              {"stamp": np.timedelta64(5, "s")}, {"stamp": None}, {"notes": [{"text": "too long"}]}, {"notes": [{"txt": ""}]}):
                    try:
                        Track.encode(wrong)
                    except ValueError as error:
                        print(*str(error).split()[:3])
                """)).isEqualTo("""
                REVERSE 2026-01-31T00:00:00.000000000 (2, 3) [1 9]
                2026-01-31T12:00:00.000000000 [1000 2000]
                Track.ids cannot hold
                Track.ids cannot hold
                Track.ids cannot hold
                Track.ids holds up
                Track.gear cannot hold
                Track.matrix has the
                Track.matrix has the
                Track.matrix cannot hold
                Track.matrix cannot hold
                Track.ids cannot hold
                Track.stamp cannot hold
                Track.stamp cannot hold
                Track.stamp cannot hold
                Track.stamp cannot hold
                Track.notes[0].text holds 5
                Track.notes[0] takes a
                """);
    }

    @Test
    void eachLanguageTellsWhichVersionsItCanRead(@TempDir Path own) throws Exception {
        Compilation compilation = new Compilation(own).source("Pose", """
                @EcalStruct(extensible = true) public record Pose(Mode mode, Point at, int speed) {
                    public enum Mode { A, B }
                    @EcalStruct(extensible = true) public record Point(int x) {}
                }""").succeed();
        String same = new String(
                new Generated(compilation.load(), "Pose").codec("CODEC").type().descriptor(),
                StandardCharsets.US_ASCII);
        List<String> announced = List.of(
                same,
                same.replace("A B", "A B C").replace("struct Pose 12", "enum Gear N\nstruct Pose 16")
                        + "field gear enum:Gear 12\n",
                same.replace("field speed i32 8\n", ""),
                same.replace("A B", "A BB"),
                same.replace("Point 4", "Point 8"),
                same.replace("speed i32 8", "speed i32 80"),
                "");
        String literals = announced.stream()
                .map(text -> '"' + text.replace("\n", "\\n") + '"')
                .collect(Collectors.joining(", "));
        Path folder = compilation.generated();
        Path c = Toolchains.compileC(folder, "gcc", """
                #include <stdio.h>
                #include "Pose.h"
                int main(void) {
                    const char *announced[] = {%s};
                    for (int i = 0; i < 7; i++) printf("%%d", ecal_struct_accepts(ECAL_STRUCT_Pose_DESCRIPTOR, announced[i]));
                }
                """.formatted(literals));
        Path rust = Toolchains.compileRust(folder, """
                #[path = "Pose.rs"]
                mod pose;
                fn main() { for each in [%s] { print!("{}", pose::Pose::accepts(each) as u8); } }
                """.formatted(literals));
        String python =
                "import Pose\nfor each in [%s]: print(int(Pose.accepts(each.encode())), end='')".formatted(literals);

        assertThat(List.of(
                        Command.run(folder, c.toString()),
                        Command.run(folder, rust.toString()),
                        Toolchains.runPython(folder, python)))
                .containsOnly("1100000");
    }
}
