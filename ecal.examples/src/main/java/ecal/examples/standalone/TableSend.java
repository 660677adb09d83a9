package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;
import ecal.api.struct.Unsigned;
import java.time.Duration;

/** Publishes a struct twice a second, writing only what changes, until Ctrl-C. */
public final class TableSend {
    /** The processor of ecal-codegen generates TableStruct and TableWriter from this. */
    @EcalStruct
    @SuppressWarnings("ArrayRecordComponent") // A struct holds its arrays by value.
    record Table(
            @Unsigned int version,
            @Unsigned short rows,
            @Unsigned short cols,
            @Unsigned int clock,
            @Unsigned @Length(15) byte[] bytes) {}

    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("table send")) {
            Publisher<Table> publisher = ecal.publisher("table", TableStruct.CODEC, o -> o.zeroCopy(true));
            TableWriter table = new TableWriter().version(1).rows((short) 3).cols((short) 5);

            for (int clock = 1; !ecal.awaitShutdown(Duration.ofMillis(500)); clock++) {
                SendResult result = publisher.send(table.clock(clock).bytes(0, (byte) clock));
                System.out.println(result + ": table " + clock);
            }
        }
    }
}
