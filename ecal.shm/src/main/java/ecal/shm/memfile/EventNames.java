package ecal.shm.memfile;

import ecal.shm.file.ShmFile;
import java.util.HexFormat;

/**
 * The names of the two events between a memory file and one reading process.
 *
 * @param reader a native process id, or between Java nodes the process's token, because containers share ids
 */
record EventNames(String file, String reader) {
    static String readerName(boolean bothJava, int processId, long token) {
        return bothJava ? "j" + HexFormat.of().toHexDigits(token) : Integer.toString(processId);
    }

    String data() {
        return file + "_" + reader + "_evt";
    }

    String acknowledgement() {
        return file + "_" + reader + "_ack_evt";
    }

    void unlink() {
        ShmFile.unlink(data());
        ShmFile.unlink(acknowledgement());
    }
}
