package ecal.api.struct;

import java.util.List;
import java.util.Optional;

/** The type of a field, or of an array's elements. */
sealed interface FieldType permits Primitive, Shape, FieldType.Enumeration {
    long size();

    /** As the descriptor writes it. */
    String spelling();

    /** A 32-bit index into a list of names. */
    record Enumeration(String name, List<String> constants) implements FieldType {
        @Override
        public long size() {
            return Integer.BYTES;
        }

        @Override
        public String spelling() {
            return "enum:" + name;
        }

        /** Names one constant only, since a publisher can announce any number of them. */
        Optional<String> firstDifference(Enumeration other) {
            for (int i = 0; i < Math.min(constants.size(), other.constants.size()); i++) {
                if (!nameOf(i).equals(other.nameOf(i))) {
                    return Optional.of("has the constant " + other.nameOf(i) + " instead of " + nameOf(i));
                }
            }
            return constants.size() == other.constants.size()
                    ? Optional.empty()
                    : Optional.of("has " + other.constants.size() + " constants instead of " + constants.size());
        }

        /** A value without a name is shown as its number. */
        String nameOf(int value) {
            return value >= 0 && value < constants.size() ? constants.get(value) : Integer.toString(value);
        }
    }
}
