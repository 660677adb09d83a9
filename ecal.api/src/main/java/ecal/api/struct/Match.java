package ecal.api.struct;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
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

    /** Whether a field at any depth has a higher maximum length for the publisher. */
    private final boolean mayOverflow;

    /** One for each field that both have, and null where that holds no struct. */
    private final @Nullable Match[] nested;

    private Match(Shape own, Shape sent, @Nullable Match[] nested) {
        this.own = own;
        this.sent = sent;
        this.nested = nested;
        inPlace = Arrays.stream(nested).allMatch(match -> match == null || match.identical);
        identical = inPlace && own.fieldCount() == sent.fieldCount();
        mayOverflow = IntStream.range(0, nested.length)
                        .anyMatch(i -> sent.field(i).length() > own.field(i).length())
                || Arrays.stream(nested).anyMatch(match -> match != null && match.mayOverflow);
    }

    /** Throws a {@link TypeMismatchException} that names the first difference which the subscriber cannot bridge. */
    static Match of(Shape own, Shape sent) {
        return new Comparison(true).struct(own, sent, sent.name(), false);
    }

    /** The same for what a publisher announces. One that gives no layout is taken to have this one, unless it names another type. */
    static Match of(Shape own, DataType announced) {
        if (announced.descriptorSize() > 0) {
            return of(own, DescriptorParser.parse(announced));
        }
        boolean named = announced.name().equals(own.name())
                && (announced.encoding().isEmpty() || announced.encoding().equals(Structs.ENCODING));
        if (!named && !announced.isUnspecified()) {
            throw new TypeMismatchException(
                    "expected the struct " + own.name() + ", but it announces '" + announced + "'");
        }
        return of(own, own);
    }

    /** How a struct fails to be the same version of the same layout. */
    static Optional<String> difference(Shape own, Shape other) {
        try {
            Match _ = new Comparison(false).struct(own, other, other.name(), false);
            return Optional.empty();
        } catch (TypeMismatchException e) {
            return Optional.ofNullable(e.getMessage());
        }
    }

    /** Returns the payload, or throws {@link EcalException} unless it is one whole struct that fits the subscriber's. */
    MemorySegment check(MemorySegment payload) {
        sent.check(payload);
        if (mayOverflow) {
            checkLengths(payload, 0);
        }
        return payload;
    }

    private void checkLengths(MemorySegment payload, long base) {
        for (int index = 0; index < nested.length; index++) {
            Shape.Field field = sent.field(index);
            int count = field.count(payload, base);
            if (field.isVariable() && count > own.field(index).length()) {
                throw new EcalException("its field " + sent.name() + "." + field.name() + " has the length " + count
                        + ", but here the @MaxLength is " + own.field(index).length() + "; raise that");
            }
            Match inner = nested[index];
            for (int i = 0; inner != null && inner.mayOverflow && i < count; i++) {
                inner.checkLengths(payload, Storage.MESSAGE.startOf(field, payload, base) + i * inner.sent.size());
            }
        }
    }

    /** Whether the publisher's message has each of the subscriber's fields, where the subscriber expects it. */
    boolean needsNoConversion() {
        return inPlace && common() == own.fieldCount();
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
        private final boolean bridgesVersions;

        /** A type can occur exponentially often. */
        private final Map<Pair, Match> done = new HashMap<>();

        private record Pair(Shape own, Shape sent, boolean inExtensible) {}

        Comparison(boolean bridgesVersions) {
            this.bridgesVersions = bridgesVersions;
        }

        Match struct(Shape own, Shape sent, String path, boolean inExtensible) {
            Pair pair = new Pair(own, sent, inExtensible);
            Match match = done.get(pair);
            if (match == null) {
                match = compare(own, sent, path, bridgesVersions && (inExtensible || own.extensible));
                done.put(pair, match);
            }
            return match;
        }

        private Match compare(Shape own, Shape sent, String path, boolean mayGrow) {
            @Nullable Match[] nested = new Match[Math.min(own.fieldCount(), sent.fieldCount())];
            // A struct that has grown moves the fields around it.
            boolean moved = false;
            for (int i = 0; i < nested.length; i++) {
                Match inner = field(own.field(i), sent.field(i), path, mayGrow);
                nested[i] = inner;
                moved |= inner != null && !inner.identical && !own.field(i).isVariable();
                if (!moved && own.field(i).offset() != sent.field(i).offset()) {
                    throw instead(path, own.field(i), sent.field(i));
                }
            }
            boolean grows = own.extensible && bridgesVersions;
            String remedy = bridgesVersions ? "; to allow that, make the receiver's struct extensible" : "";
            if (!grows && own.fieldCount() > nested.length) {
                throw differs(path + " lacks the field " + own.field(nested.length) + remedy);
            }
            if (!grows && sent.fieldCount() > nested.length) {
                throw differs(path + " has the extra field " + sent.field(nested.length) + remedy);
            }
            if (!moved && own.fieldCount() == sent.fieldCount() && own.size() != sent.size()) {
                throw differs(path + " has " + sent.size() + " bytes instead of " + own.size());
            }
            return new Match(own, sent, nested);
        }

        private @Nullable Match field(Shape.Field own, Shape.Field sent, String path, boolean mayGrow) {
            if (!own.name().equals(sent.name())
                    || (own.length() != sent.length() && !(mayGrow && own.isVariable() && sent.isVariable()))
                    || !own.dimensions().equals(sent.dimensions())) {
                throw instead(path, own, sent);
            }
            if (own.type() instanceof Shape a && sent.type() instanceof Shape b) {
                return struct(a, b, path + "." + own.name(), mayGrow);
            }
            if (own.type() instanceof FieldType.Enumeration a && sent.type() instanceof FieldType.Enumeration b) {
                Optional<String> difference = a.firstDifference(b, mayGrow);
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
