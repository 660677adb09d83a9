package ecal.api.struct;

import java.util.List;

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

        /** A value without a name is shown as its number. */
        String nameOf(int value) {
            return value >= 0 && value < constants.size() ? constants.get(value) : Integer.toString(value);
        }
    }
}
