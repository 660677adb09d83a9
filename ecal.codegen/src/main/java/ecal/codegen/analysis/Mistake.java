package ecal.codegen.analysis;

import javax.lang.model.element.Element;

/** A compile error on the element that is to blame. The message states the rule and the fix. */
public record Mistake(Element element, String message) {}
