package ecal.codegen;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Random structs in two versions, compiled once for all tests. The property ecal.test.seed picks other ones. */
record RandomFamily(String packageName, List<RandomStruct> structs) {
    static final long SEED = Long.getLong("ecal.test.seed", 1);
    static final RandomFamily NEWER = new RandomFamily("newer", RandomStruct.family(30, new Random(SEED)));
    static final RandomFamily OLDER =
            new RandomFamily("older", RandomStruct.olderVersions(NEWER.structs, new Random(SEED)));
    static final Path FOLDER = Toolchains.ROOT.resolve("ecal.codegen/target/random-structs-" + SEED);

    private static final ClassLoader LOADER = compile();

    Generated generated(RandomStruct struct) {
        return new Generated(LOADER, packageName + "." + struct.name());
    }

    private static ClassLoader compile() {
        try {
            Compilation compilation = new Compilation(FOLDER);
            for (RandomFamily family : List.of(NEWER, OLDER)) {
                String prefix = family.packageName + ".";
                for (Map.Entry<String, String> each : RandomStruct.ENUMS.entrySet()) {
                    compilation.source(prefix + each.getKey(), each.getValue());
                }
                compilation.source(
                        prefix + RandomStruct.GROWING,
                        "public enum Kind { FIRST, @Fallback OTHER" + (family == NEWER ? ", LATER, LAST }" : " }"));
                for (RandomStruct struct : family.structs) {
                    compilation.source(prefix + struct.name(), struct.source());
                }
            }
            return compilation.succeed().load();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
