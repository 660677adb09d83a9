package ecal.shm.memfile;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import ecal.shm.file.Owner;
import java.lang.reflect.Proxy;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReaderGroupTest {
    private record Node(Configuration configuration, String hostName, int processId) implements NodeContext {
        @Override
        public void report(EcalException problem) {
            throw new AssertionError(problem);
        }
    }

    private final Node node = new Node(
            Configuration.defaults(), "host", (int) ProcessHandle.current().pid());

    /** Native eCAL does this when a file is replaced twice between two of its registration rounds. */
    @ParameterizedTest
    @ValueSource(strings = {"ecal_removed_predecessor", "not/a/name"})
    void keepsAFileWhenOneThatIsGoneIsAnnouncedAfterIt(String gone) {
        Peer publisher =
                new Peer(new EntityId(gone.length(), 1, "host"), LayerOffer.of(Layer.SHM), NodeAddress.NATIVE, 0, null);
        MessageSink unused = (MessageSink) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {MessageSink.class},
                (proxy, _, others) -> others != null && proxy == others[0]);
        try (Owner owner = Owner.claim(node.processId());
                MemoryFile file = MemoryFile.create(owner.newFileName(), 100, Configuration.defaults())) {
            ReaderGroup group = ReaderGroups.join(publisher, "1", unused);
            group.follow(node, List.of(file.name()));

            group.follow(node, List.of(gone));

            assertThat(group.isAttached()).isTrue();
            group.leave(unused, () -> {});
            ReaderGroups.awaitDepartures();
        }
    }
}
