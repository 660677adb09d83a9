package ecal.codegen.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.lang.model.element.Element;

/** What has turned up in one record so far. Mistakes accumulate, so that one compilation shows them all. */
final class Findings {
    private final List<Mistake> mistakes = new ArrayList<>();
    private boolean nestedInvalid;
    private boolean incomplete;

    void mistake(Element element, String message) {
        mistakes.add(new Mistake(element, message));
    }

    void nestedInvalid() {
        nestedInvalid = true;
    }

    void incomplete() {
        incomplete = true;
    }

    List<Mistake> mistakes() {
        return List.copyOf(mistakes);
    }

    /** The verdict, unless nothing stands in the way of a struct. */
    Optional<Analysis> obstacle() {
        if (!mistakes.isEmpty() || nestedInvalid) {
            return Optional.of(new Analysis.Invalid(mistakes()));
        }
        return incomplete ? Optional.of(new Analysis.Incomplete()) : Optional.empty();
    }
}
