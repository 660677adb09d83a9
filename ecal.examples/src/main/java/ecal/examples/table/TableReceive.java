package ecal.examples.table;

import ecal.api.Ecal;
import ecal.examples.console.Arguments;
import java.util.concurrent.atomic.AtomicLong;

/** Prints the tables that arrive. */
public final class TableReceive {
    private TableReceive() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofReceiver("table-receive", "table", args);
        try (Ecal ecal = Ecal.initialize("table receive")) {
            AtomicLong received = new AtomicLong();
            ecal.subscriber(arguments.topic(), TableStruct.VIEW).onMessage(sample -> {
                // The view reads the publisher's memory; table.clock() would fetch that one field alone.
                TableView table = sample.value();
                System.out.println("received: " + TableText.of(table.toRecord()));
                if (received.incrementAndGet() == arguments.count()) {
                    ecal.close();
                }
            });
            ecal.awaitShutdown();
        }
    }
}
