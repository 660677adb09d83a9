package ecal.api.config;

import java.util.Objects;

/** One setting: its path in {@code ecal.yaml}, its default and the values it allows. */
record Key<T>(int index, String name, T defaultValue, ValueType<T> type) {
    T parse(String text) {
        T value;
        try {
            value = type.parser().apply(text.strip());
        } catch (IllegalArgumentException | ArithmeticException e) {
            throw refusal(text);
        }
        if (!type.allows().test(value)) {
            throw refusal(text);
        }
        return value;
    }

    T check(T value) {
        if (!type.allows().test(Objects.requireNonNull(value, name))) {
            throw refusal(type.printer().apply(value));
        }
        return type.freezer().apply(value);
    }

    private IllegalArgumentException refusal(String value) {
        return new IllegalArgumentException(name + " must be " + type.allowed() + ", but is '" + value + "'");
    }
}
