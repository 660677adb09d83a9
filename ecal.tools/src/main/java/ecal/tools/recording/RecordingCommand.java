package ecal.tools.recording;

import picocli.CommandLine.Command;

/** The group of commands on files. */
@Command(
        name = "recording",
        description = "Inspect, print, compare and convert MCAP files and eCAL's HDF5 measurements.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {RecordingInfo.class, RecordingCat.class, RecordingDiff.class, RecordingConvert.class})
public final class RecordingCommand {
    static final String PATH = "An MCAP or HDF5 file, or a folder of them such as a measurement.";

    RecordingCommand() {}
}
