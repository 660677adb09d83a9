package ecal.link;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One line of programs.txt, and its launcher. */
record Program(String name, String mainClass) {
    // Both words end up in a shell script, so neither may hold a quote or a space.
    private static final Pattern LINE = Pattern.compile("(\\w[\\w.-]*)\\s+([\\p{L}\\w.$]+)(\\s.*)?");

    // Unlike jlink's own launcher this one execs, so that signals reach the JVM, and it works through a symlink.
    // The property lets a node announce the command that the user ran.
    private static final String LAUNCHER = """
            #!/bin/sh
            self=$0
            if [ -L "$self" ]; then self=$(readlink -f "$self"); fi
            case $self in */*) bin=${self%/*} ;; *) bin=. ;; esac
            # Without a locale, the JVM cannot read an argument or a file's name that is not ASCII.
            case $(locale charmap 2>/dev/null) in '' | ANSI_X3.4-1968) export LC_ALL=C.UTF-8 ;; esac
            set -f
            exec "$bin/java" ${JAVA_OPTS:-} "-Decal-launcher=$0" --module 'MAIN' "$@"
            """;

    static List<Program> readAll(Path file, Path classes) throws IOException {
        List<Program> programs = new ArrayList<>();
        List<String> lines = Files.readAllLines(file);
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).strip();
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            String place = file + ":" + (i + 1) + ": ";
            Matcher words = LINE.matcher(line);
            if (!words.matches()) {
                throw new LinkException(place + "write a name of letters, digits, '_', '.' and '-', then a main class");
            }
            Program program = new Program(words.group(1), words.group(2));
            if (!Files.isRegularFile(classes.resolve(program.mainClass.replace('.', '/') + ".class"))) {
                throw new LinkException(place + "the module has no class " + program.mainClass);
            }
            programs.add(program);
        }
        return programs;
    }

    void writeLauncher(Path bin, String module) throws IOException {
        Path launcher = bin.resolve(name);
        if (Files.exists(launcher)) {
            throw new LinkException("the name " + name + " is taken by another program or by the JDK: choose another");
        }
        Files.writeString(launcher, LAUNCHER.replace("MAIN", module + "/" + mainClass));
        if (!launcher.toFile().setExecutable(true, false)) {
            throw new IOException("Cannot make " + launcher + " executable");
        }
    }
}
