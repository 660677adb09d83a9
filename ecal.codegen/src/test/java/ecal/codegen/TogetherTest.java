package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files of several structs, and of several versions of one, in one program of another language. */
class TogetherTest {

    @TempDir
    static Path folder;

    private static Path generated;

    @BeforeAll
    static void compile() throws IOException {
        generated = new Compilation(folder)
                .source("Arm", "@EcalStruct record Arm(State state) { enum State { IDLE, MOVING } }")
                .source("Door", "@EcalStruct record Door(State state) { enum State { OPEN, IDLE } }")
                .source("Robot", "@EcalStruct record Robot(Arm arm, Door door, Door.State wanted) {}")
                .source(
                        "Note",
                        "@EcalStruct(extensible = true) record Note(@MaxLength(9) String text, Tag tag) { @EcalStruct record Tag(@MaxLength(20) byte[] id) {} }")
                .succeed()
                .generated();
    }

    /** As a string literal of any of the languages. */
    private static String note(String text, String id) {
        return "\"ecal-struct 2\\nstruct Tag 8 4\\nfield id " + id + " 0\\nstruct Note 16 4 extensible\\nfield text "
                + text + " 0\\nfield tag struct:Tag 8\\n\"";
    }

    private static String withVersions(String program) {
        return program.formatted(
                note("utf8[<=100]", "i8[<=3]"), note("utf8[8]", "i8[<=20]"), note("utf8[<=9]", "u8[<=20]"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"gcc", "g++"})
    void inC(String compiler) throws Exception {
        Path program = Toolchains.compileC(generated, compiler, withVersions("""
                #include <stdio.h>
                #include "Arm.h"
                #include "Door.h"
                #include "Note.h"
                #include "Robot.h"
                static const int State_IDLE_is_ambiguous = -1;
                #define ACCEPTS(other) ecal_struct_accepts(ECAL_STRUCT_Note_DESCRIPTOR, other)
                int main(void) {
                    printf("%%d %%d %%d %%d %%d", Arm_State_IDLE, Door_State_IDLE * State_MOVING * -State_IDLE, ACCEPTS(%s), ACCEPTS(%s), ACCEPTS(%s));
                    return 0;
                }
                """));
        assertThat(Command.run(generated, program.toString())).isEqualTo("0 1 1 0 0");
    }

    @Test
    void inPython() throws Exception {
        assertThat(Toolchains.runPython(generated, withVersions("""
                import Arm, Door, Note
                print(Arm.ENUMS["State"]["IDLE"], Door.ENUMS["State"]["IDLE"], *(int(Note.accepts(each)) for each in (b%s, b%s, b%s)))
                """))).isEqualTo("0 1 1 0 0\n");
    }

    @Test
    void enumsOfOneNameInOneStructBearTheirFullNames() throws Exception {
        assertThat(Toolchains.runPython(generated, """
                import Robot
                sent = Robot.encode({"arm": {"state": "IDLE"}, "door": {"state": "IDLE"}, "wanted": "OPEN"})
                print(list(sent[::4]), sorted(Robot.ENUMS), b"field wanted enum:Door_State 8" in Robot.DESCRIPTOR)
                """)).isEqualTo("[0, 1, 0] ['Arm_State', 'Door_State'] True\n");
    }

    @Test
    void inRust() throws Exception {
        Path program = Toolchains.compileRust(generated, withVersions("""
                #[path = "Arm.rs"] mod arm;
                #[path = "Robot.rs"] mod robot;
                #[path = "Note.rs"] mod note;
                fn main() {
                    print!("{} {} {:?}", arm::State::IDLE.0, robot::Door_State::IDLE.0, [%s, %s, %s].map(note::Note::accepts));
                }
                """));
        assertThat(Command.run(generated, program.toString())).isEqualTo("0 1 [true, false, false]");
    }
}
