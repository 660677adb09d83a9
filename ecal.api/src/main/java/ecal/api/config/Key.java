package ecal.api.config;

import java.util.Objects;

/** One setting: its path in {@code ecal.yaml}, its default and the values it allows. */
record Key<T>(int index, String name, T defaultValue, ValueType<T> type) {
    T parse(String text) {
        return type.parse(name, text);
    }

    T check(T value) {
        if (!type.allows().test(Objects.requireNonNull(value, name))) {
            throw type.refusal(name, type.printer().apply(value), "");
        }
        return type.freezer().apply(value);
    }
}
