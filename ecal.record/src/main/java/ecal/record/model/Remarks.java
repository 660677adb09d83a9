package ecal.record.model;

import ecal.api.core.EcalException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects what went wrong on the way, each text once and up to a limit. Thread-safe. */
public final class Remarks {
    private static final int MAX = 100;

    private final Set<String> texts = new LinkedHashSet<>();

    public synchronized void add(String text) {
        texts.add(texts.size() < MAX || texts.contains(text) ? text : "There is more of this kind");
    }

    public void add(EcalException problem) {
        add(String.valueOf(problem.getMessage()));
    }

    public synchronized List<String> list() {
        return List.copyOf(texts);
    }
}
