package ecal.tests.ledger;

import ecal.api.Ecal;
import ecal.api.config.WaitStrategy;
import ecal.tests.harness.FullHeap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A Java process of the ledger. It uses the public API alone. */
public final class LedgerNode {
    /** The ids of a process's readers start at its stream times this. */
    static final long READERS_PER_STREAM = 1_000_000;

    private final Ecal ecal = start("ledger");
    private final List<Writer> writers = new ArrayList<>();
    private final List<Reader> readers = new ArrayList<>();
    private final List<Reader> witnesses = new ArrayList<>();
    private final Book book;
    private final Calls calls;
    private long nextReader;

    private LedgerNode(Role role, long stream, long seed, Book book) {
        this.book = book;
        calls = new Calls(ecal, role, seed);
        nextReader = stream * READERS_PER_STREAM;
        Ecal witness = role == Role.STEADY ? start("witness") : null;
        for (Lane lane : Lane.ALL) {
            if (lane.to() == role) {
                readers.add(read(lane));
            }
            if (lane.witnessed() && witness != null) {
                witnesses.add(new Reader(witness, lane, WaitStrategy.ADAPTIVE, book, nextReader++));
            }
            if (lane.from() == role) {
                writers.add(new Writer(ecal, lane, book, stream, seed));
            }
        }
    }

    /** The arguments are the role, the stream, the seed and the ledger's file. Each line of input is a command. */
    public static void main(String[] arguments) throws Exception {
        LedgerNode node = new LedgerNode(
                Role.valueOf(arguments[0]),
                Long.parseLong(arguments[1]),
                Long.parseLong(arguments[2]),
                new Book(arguments[3]));
        for (String command = IO.readln(); command != null; command = IO.readln()) {
            IO.println("done " + node.obey(command));
        }
    }

    private static Ecal start(String name) {
        Ecal started = Ecal.initialize(name);
        started.onError(problem -> IO.println("problem " + problem.getMessage()));
        return started;
    }

    private Reader read(Lane lane) {
        return new Reader(ecal, lane, lane.strategy(), book, nextReader++);
    }

    private Object obey(String command) throws InterruptedException {
        switch (command) {
            case "fill" -> Shelter.during(() -> FullHeap.hold(Duration.ofMillis(500)));
            case "reconfigure", "restore" -> writers.forEach(writer -> writer.reconfigure(command.equals("restore")));
            case "close" -> readers.forEach(Reader::closeInCallback);
            case "closed" -> {
                return readers.stream().noneMatch(Reader::isOpen);
            }
            case "reopen" -> readers.replaceAll(closed -> read(closed.lane()));
            case "finish" -> {
                writers.forEach(Writer::requestStop);
                for (Writer writer : writers) {
                    writer.close();
                }
            }
            case "drops" -> Stream.concat(readers.stream(), witnesses.stream()).forEach(Reader::writeDrops);
            case "heap" -> {
                System.gc();
                return (Runtime.getRuntime().totalMemory()
                                - Runtime.getRuntime().freeMemory())
                        / 1024;
            }
            default -> {
                return calls.obstacles(Long.parseLong(command.substring("calls since ".length())));
            }
        }
        return ecal.ok();
    }
}
