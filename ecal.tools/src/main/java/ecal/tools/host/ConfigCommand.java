package ecal.tools.host;

import ecal.api.config.Configuration;
import ecal.api.config.Setting;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Names;
import ecal.tools.cli.Table;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Shows the effective settings. */
@Command(
        name = "config",
        description = "Print the effective settings, and where each came from.",
        footer = {"  ecal config", "  ecal config registration --config robot.yaml"})
public final class ConfigCommand extends DataCommand {
    @Parameters(arity = "0..1", paramLabel = "PREFIX", description = "Only the keys that start with this.")
    String prefix = "";

    ConfigCommand() {}

    @Override
    public void run() {
        Configuration configuration = configuration();
        configuration.warnings().forEach(Terminal::note);
        List<Setting> settings = configuration.settings().stream()
                .filter(setting -> setting.key().startsWith(prefix))
                .toList();
        if (settings.isEmpty()) {
            throw new Failure(
                    Failure.NOT_FOUND,
                    Names.missing(
                            "key", prefix, configuration.settings().stream().map(Setting::key)));
        }
        Table table = table("KEY", "VALUE", "SOURCE");
        for (Setting setting : settings) {
            String source = setting.source().equals("program") ? "--set" : setting.source();
            table.add(
                    Json.object("key", setting.key(), "value", setting.value(), "source", source),
                    setting.key(),
                    setting.value(),
                    source);
        }
        table.print("");
    }
}
