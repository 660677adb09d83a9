package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;
import ecal.api.struct.Unsigned;

/** Prints the structs that arrive, reading each where the publisher wrote it, until Ctrl-C. */
public final class TableReceive {
    /** The fields must match the publisher's. The name need not, and TableSend has taken Table in this package. */
    @EcalStruct
    @SuppressWarnings("ArrayRecordComponent") // A struct holds its arrays by value.
    record Grid(
            @Unsigned int version,
            @Unsigned short rows,
            @Unsigned short cols,
            @Unsigned int clock,
            @Unsigned @Length(15) byte[] bytes) {}

    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("table receive")) {
            // The processor of ecal-codegen generates GridStruct and GridView.
            ecal.subscriber("table", GridStruct.VIEW).onMessage(sample -> {
                GridView table = sample.value();
                System.out.println("received: table " + table.clock() + ", " + table.rows() + "x" + table.cols());
            });
            ecal.awaitShutdown();
        }
    }
}
