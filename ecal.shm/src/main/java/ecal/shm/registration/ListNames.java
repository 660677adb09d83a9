package ecal.shm.registration;

import ecal.shm.file.ShmFile;
import ecal.shm.sync.NamedLock;
import java.util.List;

/**
 * The files around the queue of one domain. A list is named {@code <domain>_<id>}. That leaves no room for an owner's
 * token, so a Java node holds the {@code flock} of a claim beside its list, {@code <domain>_<id>_java}.
 */
record ListNames(String domain) {
    String list(long id) {
        return domain + "_" + Long.toUnsignedString(id);
    }

    String claim(long id) {
        return list(id) + "_java";
    }

    /** The lists of Java nodes, alive or not. */
    List<Long> claimed() {
        return ids("_java");
    }

    boolean exists(long id) {
        return ShmFile.exists(list(id)) && ShmFile.exists(NamedLock.nameFor(list(id)));
    }

    boolean hasNativeList() {
        return !claimed().containsAll(ids(""));
    }

    /** The claim goes last, so that an interrupted removal is taken up again. */
    void unlink(long id) {
        ShmFile.unlink(list(id));
        ShmFile.unlink(NamedLock.nameFor(list(id)));
        ShmFile.unlink(claim(id));
    }

    private List<Long> ids(String suffix) {
        return ShmFile.list(domain + "_").stream()
                .map(name -> name.substring(domain.length() + 1))
                .filter(rest -> rest.matches("\\d{1,18}" + suffix))
                .map(rest -> Long.valueOf(rest.substring(0, rest.length() - suffix.length())))
                .toList();
    }
}
