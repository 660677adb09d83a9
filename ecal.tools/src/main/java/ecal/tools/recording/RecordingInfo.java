package ecal.tools.recording;

import ecal.record.Channel;
import ecal.record.Recording;
import ecal.tools.cli.Bytes;
import ecal.tools.cli.Table;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "info",
        description = "Show a recording's times, topics, types and losses.",
        footer = {
            "  ecal recording info drive.mcap",
            "  ecal recording info measurement/ --json | jq '.channels[].topic'"
        })
final class RecordingInfo extends RecordingTask {
    @Parameters(arity = "1..*", paramLabel = "PATH", description = RecordingCommand.PATH)
    List<Path> paths = new ArrayList<>();

    @Override
    void work() {
        try (Recording recording = open(paths)) {
            if (json) {
                printJson(recording);
            } else {
                print(recording);
            }
        }
    }

    private void print(Recording recording) {
        double seconds = seconds(recording);
        Terminal.print("Files:      " + listed(recording.files()));
        if (recording.messageCount() > 0) {
            Terminal.print("Start:      " + recording.start());
            Terminal.print(String.format(Locale.ROOT, "Duration:   %.3f s", seconds));
        }
        recording
                .clockSteps()
                .forEach(step -> Terminal.print(String.format(
                        Locale.ROOT,
                        "Clock step: %+.3f s, at %.3f s; the time was then %s",
                        seconds(step.size()),
                        seconds(recording.elapsed(step.time())),
                        step.time())));
        Terminal.print("Messages:   " + recording.messageCount());
        recording
                .attachments()
                .forEach(
                        file -> Terminal.print("Attachment: " + file.name() + ", " + Bytes.show((double) file.size())));
        recording
                .metadata()
                .forEach(metadata ->
                        Terminal.print("Metadata:   " + metadata.name() + " " + Json.write(metadata.values())));
        Terminal.print("");
        Map<String, List<Channel>> topics = recording.channels().stream()
                .collect(Collectors.groupingBy(Channel::topic, TreeMap::new, Collectors.toList()));
        recording.losses().keySet().forEach(topic -> topics.putIfAbsent(topic, List.of()));
        Table table = table("TOPIC", "TYPE", "CHANNELS", "MESSAGES", "HZ", "LOST");
        topics.forEach((topic, channels) -> {
            long messages = channels.stream().mapToLong(Channel::messageCount).sum();
            table.add(
                    topic,
                    topic,
                    channels.stream()
                            .map(channel -> channel.type().toString())
                            .distinct()
                            .toList(),
                    channels.size(),
                    messages,
                    seconds > 0 ? String.format(Locale.ROOT, "%.1f", messages / seconds) : "",
                    recording.losses().getOrDefault(topic, 0L));
        });
        table.print("the recording has no topics");
    }

    private static void printJson(Recording recording) {
        boolean empty = recording.messageCount() == 0;
        Terminal.printJson(Json.object(
                "files",
                names(recording.files()),
                "start_us",
                empty ? null : micros(recording.start()),
                "end_us",
                empty ? null : micros(recording.end()),
                "messages",
                recording.messageCount(),
                "duration_us",
                recording.elapsed(recording.end()).toNanos() / 1000,
                "clock_steps",
                recording.clockSteps().stream()
                        .map(step -> Json.object(
                                "time_us",
                                micros(step.time()),
                                "size_us",
                                step.size().toNanos() / 1000))
                        .toList(),
                "channels",
                recording.channels().stream().map(RecordingInfo::describe).toList(),
                "lost",
                recording.losses(),
                "attachments",
                recording.attachments().stream()
                        .map(file ->
                                Json.object("name", file.name(), "media_type", file.mediaType(), "size", file.size()))
                        .toList(),
                "metadata",
                recording.metadata().stream()
                        .map(metadata -> Json.object("name", metadata.name(), "values", metadata.values()))
                        .toList(),
                "warnings",
                recording.warnings(),
                "damage",
                recording.damage()));
    }

    private static Map<String, @Nullable Object> describe(Channel channel) {
        return Json.object(
                "topic",
                channel.topic(),
                "type",
                Types.describe(channel.type()),
                "publisher",
                channel.publisher().map(id -> describe(id)).orElse(null),
                "history",
                channel.history(),
                "messages",
                channel.messageCount());
    }
}
