package ecal.api.struct;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;

/** The type of a field, or of an array's elements. */
sealed interface FieldType permits Primitive, Shape, FieldType.Enumeration {
    long size();

    /** That of an array with these dimensions. */
    default long size(List<Integer> dimensions) {
        long size = size();
        for (int length : dimensions) {
            size *= length;
        }
        return size;
    }

    /** As the descriptor writes it. */
    String spelling();

    /** An integer whose values have names, in the order of their declaration. */
    record Enumeration(String name, Primitive storage, SequencedMap<Long, String> constants) implements FieldType {
        @Override
        public long size() {
            return storage.size();
        }

        @Override
        public String spelling() {
            return "enum:" + name;
        }

        /** Names one constant only, since a publisher can announce any number of them. */
        Optional<String> firstDifference(Enumeration other, boolean mayGrow) {
            if (storage != other.storage) {
                return Optional.of("is stored as " + other.storage.spelling() + " instead of " + storage.spelling());
            }
            Iterator<Map.Entry<Long, String>> others =
                    other.constants.entrySet().iterator();
            for (Map.Entry<Long, String> own : constants.entrySet()) {
                Map.Entry<Long, String> sent = others.hasNext() ? others.next() : own;
                if (!sent.getValue().equals(own.getValue())) {
                    return Optional.of("has the constant " + sent.getValue() + " instead of " + own.getValue());
                }
                if (!sent.getKey().equals(own.getKey())) {
                    return Optional.of(
                            "stores " + own.getValue() + " as " + sent.getKey() + " instead of " + own.getKey());
                }
            }
            return mayGrow || constants.size() == other.constants.size()
                    ? Optional.empty()
                    : Optional.of("has " + other.constants.size() + " constants instead of " + constants.size());
        }

        /** A value without a name is shown as its number. */
        String nameOf(long value) {
            String known = constants.get(value);
            if (known != null) {
                return known;
            }
            return storage.isSignedInteger() ? Long.toString(value) : Long.toUnsignedString(value);
        }
    }
}
