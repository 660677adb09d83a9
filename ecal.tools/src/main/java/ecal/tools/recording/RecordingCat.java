package ecal.tools.recording;

import ecal.api.codec.Codec;
import ecal.record.Message;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.tools.cli.Count;
import ecal.tools.cli.Display;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Decoded;
import ecal.tools.payload.Json;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "cat",
        description = "Print a recording's messages as 'topic echo' would, or as CSV.",
        footer = {
            "  ecal recording cat drive.mcap person -n 3",
            "  ecal recording cat drive.mcap pose --start 10 --end 20 --csv > pose.csv"
        })
final class RecordingCat extends RecordingTask {

    private static final List<String> CSV_COLUMNS = List.of("topic", "receive_time_us", "time_us", "clock");

    @Parameters(index = "0", paramLabel = "PATH", description = RecordingCommand.PATH)
    Path path = Path.of("");

    @Parameters(
            index = "1..*",
            paramLabel = "TOPIC",
            description = "Names or globs; by default all. Unless there is one name, a line starts with its topic.")
    List<String> topics = new ArrayList<>();

    @Mixin
    Cut cut = new Cut();

    @Mixin
    Display display = new Display();

    @Option(
            names = {"-n", "--count"},
            paramLabel = "N",
            converter = Count.class,
            description = "End after N messages.")
    long count;

    @Option(names = "--csv", description = "Print a header, and a column for each value in the messages.")
    boolean csv;

    @Override
    void work() {
        if (csv && json) {
            throw new Failure(Failure.USAGE, "choose --csv or --json");
        }
        topics.stream()
                .filter(topic -> topic.toLowerCase(Locale.ROOT).endsWith(".mcap") && Files.exists(Path.of(topic)))
                .findFirst()
                .ifPresent(file ->
                        Terminal.note("'" + file + "' is taken for a topic; to read several files, name their folder"));
        cut.topics.addAll(topics);
        try (Recording recording = open(List.of(path))) {
            Selection selection = cut.of(recording);
            Supplier<Stream<Message<MemorySegment>>> messages = () -> recording
                    .messages(selection, Codec.segment(), damage -> noteDamage(String.valueOf(damage.getMessage())))
                    .limit(count == 0 ? Long.MAX_VALUE : count);
            if (csv) {
                printCsv(messages);
            } else {
                messages.get().forEach(this::print);
            }
        }
    }

    private void print(Message<MemorySegment> message) {
        String topic = message.channel().topic();
        if (json) {
            Map<String, @Nullable Object> origin = origin(message);
            origin.putAll(Json.object(
                    "publisher",
                    message.channel().publisher().map(id -> describe(id)).orElse(null),
                    "size",
                    message.payload().byteSize()));
            Display.printJson(origin, decode(message));
        } else {
            display.print(cut.topics.equals(List.of(topic)) ? "" : topic + ": ", decode(message));
        }
    }

    /** Reads twice, because any message may bring more columns. */
    private void printCsv(Supplier<Stream<Message<MemorySegment>>> messages) {
        display.showAsTable();
        Csv table = new Csv(CSV_COLUMNS);
        messages.get().map(this::row).forEach(table::survey);
        Terminal.print(table.header());
        messages.get().map(this::row).map(table::line).forEach(Terminal::print);
    }

    private Map<String, @Nullable Object> row(Message<MemorySegment> message) {
        Decoded decoded = decode(message);
        display.noteFlaws(decoded);
        Map<String, @Nullable Object> row = origin(message);
        row.put("value", decoded.value());
        return row;
    }

    private static Map<String, @Nullable Object> origin(Message<?> message) {
        return Json.object(
                "topic",
                message.channel().topic(),
                "receive_time_us",
                micros(message.receiveTime()),
                "time_us",
                micros(message.sendTime()),
                "clock",
                message.clock());
    }

    private Decoded decode(Message<MemorySegment> message) {
        return display.decode(message.channel().type(), message.value(), json);
    }
}
