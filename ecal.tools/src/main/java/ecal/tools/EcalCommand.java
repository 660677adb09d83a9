package ecal.tools;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.tools.bridge.BridgeCommand;
import ecal.tools.cli.CommonOptions;
import ecal.tools.cli.Exit;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Terminal;
import ecal.tools.foxglove.FoxgloveCommand;
import ecal.tools.host.CleanCommand;
import ecal.tools.host.ConfigCommand;
import ecal.tools.host.DoctorCommand;
import ecal.tools.metrics.MetricsCommand;
import ecal.tools.monitor.MonitorCommand;
import ecal.tools.node.LogCommand;
import ecal.tools.node.NodeCommand;
import ecal.tools.recording.PlayCommand;
import ecal.tools.recording.RecordCommand;
import ecal.tools.recording.RecordingCommand;
import ecal.tools.service.ServiceCommand;
import ecal.tools.topic.TopicCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** The root of all commands. */
@Command(
        name = "ecal",
        description = "Looks into a running eCAL system, native and Java nodes alike.",
        synopsisSubcommandLabel = "COMMAND",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ecal topic list",
            "  ecal topic echo hello",
            "  ecal record -o drive.mcap",
            "  ecal doctor",
            "  source <(ecal completion)",
            "",
            "Exit codes: 0 done, 1 failed, 2 wrong arguments, 3 not found, 4 timed out, 5 messages lost."
        },
        subcommands = {
            TopicCommand.class,
            ServiceCommand.class,
            NodeCommand.class,
            LogCommand.class,
            RecordCommand.class,
            PlayCommand.class,
            RecordingCommand.class,
            MonitorCommand.class,
            FoxgloveCommand.class,
            MetricsCommand.class,
            BridgeCommand.class,
            ConfigCommand.class,
            DoctorCommand.class,
            CleanCommand.class,
            CompletionCommand.class,
        })
public final class EcalCommand {
    @Mixin
    CommonOptions options = new CommonOptions();

    @CommandLine.Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Print the version.")
    boolean version;

    private EcalCommand() {}

    public static void main(String[] args) {
        CommandLine command = new CommandLine(new EcalCommand())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler(EcalCommand::misuse)
                .setExecutionExceptionHandler(EcalCommand::failure);
        command.getCommandSpec().version("eCAL for Java " + Ecal.version());
        Exit.with(command.execute(args));
    }

    private static int misuse(ParameterException mistake, String[] args) {
        CommandLine command = mistake.getCommandLine();
        if (command.getParseResult() != null
                && !command.getSubcommands().isEmpty()
                && !(mistake instanceof UnmatchedArgumentException)) {
            command.usage(command.getErr());
        }
        Terminal.note(String.valueOf(mistake.getMessage()));
        UnmatchedArgumentException.printSuggestions(mistake, command.getErr());
        Terminal.note("see '" + command.getCommandSpec().qualifiedName() + " --help'");
        return Failure.USAGE;
    }

    private static int failure(Exception cause, CommandLine command, ParseResult parsed) throws Exception {
        if (!(cause instanceof Failure || cause instanceof EcalException)) {
            throw cause;
        }
        String.valueOf(cause.getMessage()).lines().forEach(Terminal::note);
        return cause instanceof Failure failure ? failure.exitCode() : Failure.FAILED;
    }
}
