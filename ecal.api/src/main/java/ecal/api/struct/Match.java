package ecal.api.struct;

import ecal.api.core.TypeMismatchException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How a publisher's struct relates to a subscriber's. The names of types do not count. Immutable. */
final class Match {
    private static final Shape NOTHING = new Shape("", 0, false, List.of());
    /** That of a struct which the publisher's version lacks. */
    private static final Match MISSING = new Match(NOTHING, NOTHING, new Match[0]);

    final Shape own;
    final Shape sent;
    /** Whether each field that both have lies in the same place, with the same layout. */
    final boolean inPlace;

    final boolean identical;

    /** One for each field that both have, and null where that holds no struct. */
    private final @Nullable Match[] nested;

    private Match(Shape own, Shape sent, @Nullable Match[] nested) {
        this.own = own;
        this.sent = sent;
        this.nested = nested;
        inPlace = Arrays.stream(nested).allMatch(match -> match == null || match.identical);
        identical = inPlace && own.fieldCount() == sent.fieldCount();
    }

    /** Throws a {@link TypeMismatchException} that names the first difference which the subscriber cannot bridge. */
    static Match of(Shape own, Shape sent) {
        return new Comparison().struct(own, sent, sent.name(), false);
    }

    /** The number of fields that both have. */
    int common() {
        return nested.length;
    }

    /** That of a field which holds structs. */
    Match nested(int field) {
        return field < nested.length ? Objects.requireNonNull(nested[field]) : MISSING;
    }

    private static final class Comparison {
        private static final String NOT_EXTENSIBLE = "; to allow that, make the subscriber's struct extensible";

        /** A type can occur exponentially often. */
        private final Map<Pair, Match> done = new HashMap<>();

        private record Pair(Shape own, Shape sent, boolean inExtensible) {}

        Match struct(Shape own, Shape sent, String path, boolean inExtensible) {
            Pair pair = new Pair(own, sent, inExtensible);
            Match match = done.get(pair);
            if (match == null) {
                match = compare(own, sent, path, inExtensible || own.extensible);
                done.put(pair, match);
            }
            return match;
        }

        private Match compare(Shape own, Shape sent, String path, boolean enumsMayGrow) {
            @Nullable Match[] nested = new Match[Math.min(own.fieldCount(), sent.fieldCount())];
            // A struct that has grown moves the fields around it.
            boolean moved = false;
            for (int i = 0; i < nested.length; i++) {
                Match inner = field(own.field(i), sent.field(i), path, enumsMayGrow);
                nested[i] = inner;
                moved |= inner != null && !inner.identical && !own.field(i).isVariable();
                if (!moved && own.field(i).offset() != sent.field(i).offset()) {
                    throw instead(path, own.field(i), sent.field(i));
                }
            }
            if (!own.extensible && own.fieldCount() > nested.length) {
                throw differs(path + " lacks the field " + own.field(nested.length) + NOT_EXTENSIBLE);
            }
            if (!own.extensible && sent.fieldCount() > nested.length) {
                throw differs(path + " has the extra field " + sent.field(nested.length) + NOT_EXTENSIBLE);
            }
            if (!moved && own.fieldCount() == sent.fieldCount() && own.size() != sent.size()) {
                throw differs(path + " has " + sent.size() + " bytes instead of " + own.size());
            }
            return new Match(own, sent, nested);
        }

        private @Nullable Match field(Shape.Field own, Shape.Field sent, String path, boolean enumsMayGrow) {
            if (!own.name().equals(sent.name())
                    || own.length() != sent.length()
                    || !own.dimensions().equals(sent.dimensions())) {
                throw instead(path, own, sent);
            }
            if (own.type() instanceof Shape a && sent.type() instanceof Shape b) {
                return struct(a, b, path + "." + own.name(), enumsMayGrow);
            }
            if (own.type() instanceof FieldType.Enumeration a && sent.type() instanceof FieldType.Enumeration b) {
                Optional<String> difference = a.firstDifference(b, enumsMayGrow);
                if (difference.isPresent()) {
                    throw differs(path + "." + own.name() + " " + difference.get());
                }
            } else if (!own.type().equals(sent.type())) {
                throw instead(path, own, sent);
            }
            return null;
        }

        private static TypeMismatchException instead(String path, Shape.Field own, Shape.Field sent) {
            return differs(path + " has the field " + sent + " instead of " + own);
        }

        private static TypeMismatchException differs(String difference) {
            return new TypeMismatchException("its layout differs: " + difference);
        }
    }
}
