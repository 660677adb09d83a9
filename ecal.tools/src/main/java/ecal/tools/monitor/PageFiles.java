package ecal.tools.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The files of the page, which are resources of this package. The build puts uPlot's among them. */
final class PageFiles {
    private static final Pattern FILE = Pattern.compile("/([a-zA-Z][a-zA-Z.]*\\.([a-z]+))");
    private static final Map<String, String> MEDIA_TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    private PageFiles() {}

    static Reply read(String path) throws IOException {
        Matcher file = FILE.matcher(path.equals("/") ? "/index.html" : path);
        String mediaType = file.matches() ? MEDIA_TYPES.get(file.group(2)) : null;
        if (mediaType != null) {
            try (InputStream content = PageFiles.class.getResourceAsStream(file.group(1))) {
                if (content != null) {
                    return new Reply(200, mediaType, new String(content.readAllBytes(), UTF_8));
                }
            }
        }
        throw new Refusal(404, "There is no such page. The monitor is at /.");
    }
}
