package ecal.tests.crashes;

import ecal.api.Ecal;
import java.time.Duration;
import java.util.List;

/** Publishes or subscribes on every route until its input ends. A subscriber answers each line with its tally. */
public final class JavaVictim {
    private JavaVictim() {}

    /** The arguments are "publisher" or "subscriber", and the start of the topics' names. */
    public static void main(String[] arguments) {
        try (Ecal ecal = Ecal.initialize("java victim")) {
            if (arguments[0].equals("publisher")) {
                Senders senders = new Senders(ecal, arguments[1], 1);
                IO.println("ready " + ProcessHandle.current().pid());
                IO.readln();
                senders.failures().values().forEach(System.err::println);
            } else {
                Receivers receivers = new Receivers(ecal, arguments[1], List.of(Route.values()), Duration.ofMillis(2));
                IO.println("ready " + ProcessHandle.current().pid());
                while (IO.readln() != null) {
                    IO.println(receivers.tally().toLine());
                }
            }
        }
    }
}
