package ecal.examples.table;

import ecal.api.Ecal;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import java.time.Duration;
import java.util.Arrays;

/** Publishes a table in which only the clock and the cells change. */
public final class TableSend {
    private static final short ROWS = 5;
    private static final short COLS = 3;

    private TableSend() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofSender("table-send", "table", args);
        try (Ecal ecal = Ecal.initialize("table send")) {
            Publisher<Table> publisher = ecal.publisher(
                    arguments.topic(),
                    TableStruct.CODEC,
                    o -> o.zeroCopy(true).acknowledgeTimeout(Duration.ofSeconds(1)));
            Terminal.awaitSubscriber(ecal, publisher);

            // These fields reach shared memory with the first message, and are not written again.
            TableWriter writer = new TableWriter().version(1).rows(ROWS).cols(COLS);
            byte[] cells = new byte[TableStruct.BYTES_LENGTH];
            for (long number = 1; ecal.ok(); number++) {
                int clock = (int) number;
                Arrays.fill(cells, (byte) clock);
                SendResult result = publisher.send(writer.clock(clock).bytes(cells));
                Terminal.printSent(result, TableText.of(new Table(1, ROWS, COLS, clock, cells)));
                if (number == arguments.count() || ecal.awaitShutdown(arguments.period())) {
                    break;
                }
            }
        }
    }
}
