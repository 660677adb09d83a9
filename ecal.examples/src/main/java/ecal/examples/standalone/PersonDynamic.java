package ecal.examples.standalone;

import com.google.protobuf.TextFormat;
import ecal.api.Ecal;
import ecal.api.protobuf.Protobuf;

/** Prints protobuf messages without generated classes, by the descriptor that their publisher announces, until Ctrl-C. */
public final class PersonDynamic {
    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("person dynamic")) {
            // A publisher of something else than protobuf is refused, and reported here.
            ecal.onError(problem -> System.err.println(problem.getMessage()));

            TextFormat.Printer printer = TextFormat.printer().emittingSingleLine(true);
            ecal.subscriber("person", Protobuf.dynamic()).onMessage(sample -> {
                String fields = printer.printToString(sample.value());
                System.out.println("received: " + sample.type().name() + " " + fields);
            });
            ecal.awaitShutdown();
        }
    }
}
