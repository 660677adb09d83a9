package ecal.examples.demo;

import ecal.api.Ecal;
import ecal.examples.console.Terminal;
import java.util.ArrayList;
import java.util.List;

/** The demo's receiving process. Its argument is the topic prefix. It reports when the demo dismisses it. */
public final class DemoSubscriber {
    private DemoSubscriber() {}

    public static void main(String[] args) {
        Terminal.explainFailures("demo subscriber");
        List<FrameChecker> checkers = new ArrayList<>();
        try (Ecal ecal = Ecal.initialize("demo subscriber")) {
            for (Mode mode : Mode.values()) {
                FrameChecker checker = new FrameChecker(mode);
                checkers.add(checker);
                ecal.subscriber(mode.topic(args[0]), FrameStruct.VIEW)
                        .onMessage(sample -> checker.check(sample.value()));
            }
            ChildProcess.awaitDismissal();
        }
        checkers.forEach(checker -> System.out.println(checker.report().toLine()));
    }
}
