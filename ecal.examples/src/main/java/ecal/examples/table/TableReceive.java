package ecal.examples.table;

import ecal.api.Ecal;
import ecal.api.config.WaitStrategy;
import ecal.api.pubsub.Subscriber;
import ecal.examples.console.Arguments;
import java.time.Duration;

/** Prints the tables that arrive, reading each where the publisher wrote it. */
public final class TableReceive {
    private TableReceive() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofReceiver("table-receive", "table", args);
        try (Ecal ecal = Ecal.initialize("table receive")) {
            Subscriber<TableView> subscriber =
                    ecal.subscriber(arguments.topic(), TableStruct.VIEW, o -> o.waitStrategy(WaitStrategy.CALLER));

            long received = 0;
            while (received < arguments.count() && ecal.ok()) {
                if (subscriber.poll(Duration.ofMillis(100), sample -> print(sample.value()))) {
                    received++;
                }
            }
        }
    }

    /** A single getter, such as {@code table.clock()}, would fetch that one field and copy nothing. */
    private static void print(TableView table) {
        System.out.println("received: " + TableText.of(table.toRecord()));
    }
}
