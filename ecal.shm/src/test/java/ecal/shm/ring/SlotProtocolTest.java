package ecal.shm.ring;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tries every interleaving of the {@link SlotModel} for two laps of the ring. */
class SlotProtocolTest {
    private static final int POSITIONS = 7;

    private final Set<String> visited = new HashSet<>();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noReaderEverSeesATornOrReusedSlot(boolean pooled) {
        assertThat(findsViolation(new SlotModel(pooled, SlotModel.Fault.NONE))).isFalse();
        assertThat(visited).hasSizeGreaterThan(50_000);
    }

    @ParameterizedTest
    @EnumSource(names = "NONE", mode = EnumSource.Mode.EXCLUDE)
    void everyStepOfTheProtocolIsNeeded(SlotModel.Fault fault) {
        assertThat(findsViolation(new SlotModel(false, fault))).isTrue();
        visited.clear();
        assertThat(findsViolation(new SlotModel(true, fault))).isTrue();
    }

    private boolean findsViolation(SlotModel start) {
        Deque<SlotModel> open = new ArrayDeque<>(List.of(start));
        while (!open.isEmpty()) {
            SlotModel model = open.poll();
            if (model.isViolated()) {
                return true;
            }
            List<SlotModel> successors = new ArrayList<>(List.of(model.afterReaderStep(0), model.afterReaderStep(1)));
            if (model.position() <= POSITIONS) {
                successors.add(model.afterWriterStep());
            }
            successors.stream().filter(next -> visited.add(next.key())).forEach(open::add);
        }
        return false;
    }
}
