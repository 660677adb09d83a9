package ecal.tools;

import ecal.tools.cli.Terminal;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@SuppressWarnings("NullAway.Init") // Picocli sets the field.
@Command(
        name = "completion",
        description = "Print a script that completes commands and options in bash and zsh.",
        footerHeading = "%nExamples:%n",
        footer = "  source <(ecal completion)")
final class CompletionCommand implements Runnable {
    @Spec
    CommandSpec spec;

    @Override
    public void run() {
        AutoComplete.bash("ecal", spec.root().commandLine())
                .replace('\t', ' ')
                .lines()
                .forEach(Terminal::print);
    }
}
