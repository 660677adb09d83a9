package ecal.link;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Operations on a file or on a folder with all that is in it. */
final class Trees {
    private Trees() {}

    /** A text that changes whenever a name or a byte in the trees does. */
    static String fingerprint(List<Path> roots) throws IOException {
        MessageDigest digest;
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
        for (Path root : roots) {
            for (Path file : list(root)) {
                if (Files.isRegularFile(file)) {
                    digest.update((root.relativize(file) + "\0" + Files.size(file) + "\0").getBytes(UTF_8));
                    digest.update(Files.readAllBytes(file));
                }
            }
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    static void delete(Path root) throws IOException {
        for (Path path : list(root).reversed()) {
            Files.delete(path);
        }
    }

    private static List<Path> list(Path root) throws IOException {
        if (!Files.exists(root)) {
            return List.of();
        }
        try (Stream<Path> paths = Files.walk(root)) {
            return paths.sorted().toList();
        }
    }
}
