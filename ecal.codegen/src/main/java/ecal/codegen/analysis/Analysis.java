package ecal.codegen.analysis;

import ecal.codegen.model.Struct;
import java.util.List;

/** The verdict on one record. */
public sealed interface Analysis {
    record Valid(Struct struct) implements Analysis {}

    /** The list is empty if only a nested struct is to blame, which gets its own errors. */
    record Invalid(List<Mistake> mistakes) implements Analysis {}

    /** It uses a type or constant that does not exist yet, and that another processor may still generate. */
    record Incomplete() implements Analysis {}
}
