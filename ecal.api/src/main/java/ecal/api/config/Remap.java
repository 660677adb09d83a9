package ecal.api.config;

import java.util.Optional;

/** One rule that gives a topic or service another name. A {@code *} stands for the same text on both sides. */
record Remap(String from, String to) {
    static final ValueType<Remap> TYPE = ValueType.of(
            "FROM=TO, with one * on both sides or none",
            Remap::parse,
            Remap::isSound,
            rule -> rule.from + "=" + rule.to);

    /** ROS writes {@code :=}. */
    private static Remap parse(String text) {
        String[] sides = text.split(":?=", -1);
        if (sides.length != 2) {
            throw new IllegalArgumentException();
        }
        return new Remap(sides[0].strip(), sides[1].strip());
    }

    /** Nothing if the rule is for other names. Only one without a {@code *} applies to eCAL's own, which start with two underscores. */
    Optional<String> apply(String name) {
        int star = from.indexOf('*');
        if (star < 0) {
            return name.equals(from) ? Optional.of(to) : Optional.empty();
        }
        int end = name.length() - (from.length() - star - 1);
        return end >= star
                        && name.startsWith(from.substring(0, star))
                        && name.endsWith(from.substring(star + 1))
                        && !name.startsWith("__")
                ? Optional.of(to.replace("*", name.substring(star, end)))
                : Optional.empty();
    }

    private boolean isSound() {
        return !from.isEmpty() && !to.isEmpty() && stars(from) <= 1 && stars(to) == stars(from);
    }

    private static long stars(String side) {
        return side.chars().filter(letter -> letter == '*').count();
    }
}
