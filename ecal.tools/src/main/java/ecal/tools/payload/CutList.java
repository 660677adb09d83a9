package ecal.tools.payload;

import java.util.AbstractList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The first elements of a list, which knows how long the whole one is. */
public final class CutList extends AbstractList<@Nullable Object> {
    private final List<@Nullable Object> kept;
    private final int length;

    CutList(List<@Nullable Object> kept, int length) {
        this.kept = kept;
        this.length = length;
    }

    /** The number of elements in the message. */
    public static int length(List<?> list) {
        return list instanceof CutList cut ? cut.length : list.size();
    }

    @Override
    public @Nullable Object get(int index) {
        return kept.get(index);
    }

    @Override
    public int size() {
        return kept.size();
    }
}
