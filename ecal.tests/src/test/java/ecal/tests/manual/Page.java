package ecal.tests.manual;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The README, or a page of the manual. */
public record Page(Path file, String text) {
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\\n(.*?)^```$");
    /** A file name alone on a line, then a fenced block. */
    private static final Pattern FILE = Pattern.compile("(?ms)^`([\\w./-]+)`\n\n```\\w+\n(.*?)^```");

    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)$");
    private static final Pattern LINK = Pattern.compile("]\\(([^)\\s]+)\\)");

    static Page read(Path file) {
        try {
            return new Page(file, Files.readString(file));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    List<String> allBlocks() {
        return BLOCK.matcher(text).results().map(MatchResult::group).toList();
    }

    public List<String> blocks(String language) {
        return BLOCK.matcher(text)
                .results()
                .filter(block -> block.group(1).equals(language))
                .map(block -> block.group(2))
                .toList();
    }

    /** The parts under the second-level headings. */
    public List<Page> sections() {
        return Stream.of(text.split("(?m)^(?=## )"))
                .map(part -> new Page(file, part))
                .toList();
    }

    /** Saves the files that the page shows whole, and returns them. */
    public List<Path> writeFiles(Path folder) throws IOException {
        List<Path> files = new ArrayList<>();
        for (MatchResult block : FILE.matcher(text).results().toList()) {
            Path target = folder.resolve(block.group(1));
            Files.createDirectories(target.getParent());
            files.add(Files.writeString(target, block.group(2)));
        }
        return files;
    }

    /** The targets of links within the project. */
    List<String> links() {
        return LINK.matcher(prose())
                .results()
                .map(link -> link.group(1))
                .filter(target -> !target.contains("://"))
                .toList();
    }

    /** The anchors that GitHub gives the headings. */
    List<String> anchors() {
        return HEADING.matcher(prose())
                .results()
                .map(heading -> heading.group(1)
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    @Override
    public String toString() {
        return file.getFileName().toString();
    }

    private String prose() {
        return BLOCK.matcher(text).replaceAll("");
    }
}
