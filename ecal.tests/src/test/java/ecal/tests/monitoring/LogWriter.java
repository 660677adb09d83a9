package ecal.tests.monitoring;

import ecal.api.Ecal;
import ecal.api.core.LogLevel;

/** Writes two entries, under a unit name that is no file name. */
public final class LogWriter {
    private LogWriter() {}

    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("../writer")) {
            ecal.log().write(LogLevel.WARNING, "one\ntwo \033[2J");
            ecal.log().write(LogLevel.DEBUG1, "detail");
        }
    }
}
