package ecal.record.hdf5;

import ecal.record.io.Unreadable;
import java.util.List;
import java.util.Optional;

/** The members of a group, which stay in the file. A name has one character for each of its bytes. */
interface Group {
    int MAX_LISTED = 1 << 16;

    Optional<Header> find(String name);

    boolean isEmpty();

    /** At least the first 32 bytes of each member's name. */
    List<String> shortNames();

    default Header get(String name) {
        return find(name).orElseThrow(() -> new Unreadable("the object '" + name + "' is missing"));
    }
}
