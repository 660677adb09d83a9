package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import com.palantir.javapoet.JavaFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Gradle compiles a module again only if what it can see of another has changed, and the order of constants is no part of that. */
class GradleTest {

    @TempDir
    Path folder;

    @Test
    @Timeout(240)
    void anIncrementalBuildSendsTheValuesOfItsSource() throws Exception {
        write("settings.gradle", "include 'gears', 'drive', 'lamps', 'car'");
        write("build.gradle", """
                subprojects {
                    apply plugin: 'java-library'
                    dependencies {
                        api files('%s'.tokenize(File.pathSeparator))
                        annotationProcessor files('%s'.tokenize(File.pathSeparator))
                    }
                }
                project(':drive') { dependencies { api project(':gears') } }
                project(':car') {
                    dependencies { implementation project(':drive'), project(':lamps') }
                    tasks.register('run', JavaExec) {
                        classpath = sourceSets.main.runtimeClasspath
                        mainClass = 'car.Main'
                    }
                }
                """.formatted(
                        Compilation.API, Compilation.pathOf(StructProcessor.class, JavaFile.class)));
        writeLibraries("PARK, FORWARD, REVERSE", "OFF, ON");
        source("drive", "Drive", "@EcalStruct public record Drive(gears.Gear gear) {}");
        source("car", "Fix", "@EcalStruct record Fix(lamps.Lamp lamp) {}");
        source("car", "Main", """
                class Main {
                    static <T> Object byDescriptor(ecal.api.codec.Codec<T> codec, T value) {
                        var message = java.lang.foreign.Arena.global().allocate(4, 8);
                        codec.encode(value).writeFull(message);
                        return Structs.dynamic().readerFor(codec.type()).apply(message);
                    }

                    void main() {
                        System.out.println(byDescriptor(drive.DriveStruct.CODEC, new drive.Drive(gears.Gear.FORWARD)));
                        System.out.println(byDescriptor(FixStruct.CODEC, new Fix(new lamps.Lamp(lamps.Lamp.Mode.ON))));
                    }
                }""");
        assertThat(Toolchains.runGradle(folder, "run")).contains("{gear=FORWARD}", "{lamp={mode=ON}}");

        writeLibraries("PARK, REVERSE, FORWARD", "ON, OFF");

        assertThat(Toolchains.runGradle(folder, "run"))
                .contains(":drive:compileJava UP-TO-DATE", "{gear=FORWARD}", "{lamp={mode=ON}}");
    }

    private void writeLibraries(String gears, String modes) throws IOException {
        source("gears", "Gear", "public enum Gear { " + gears + " }");
        source("lamps", "Lamp", "@EcalStruct public record Lamp(Mode mode) { public enum Mode { " + modes + " } }");
    }

    private void source(String module, String name, String text) throws IOException {
        write(
                module + "/src/main/java/" + module + "/" + name + ".java",
                "package " + module + "; import ecal.api.struct.*; " + text);
    }

    private void write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        Files.writeString(folder.resolve(name), text);
    }
}
