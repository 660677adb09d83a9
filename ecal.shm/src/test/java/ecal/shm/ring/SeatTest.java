package ecal.shm.ring;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.shm.file.Owner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class SeatTest {
    @Test
    void aSenderThatStillHoldsAVacatedSeatLeavesTheSuccessorsWakeUp() {
        try (Owner owner = Owner.claim((int) ProcessHandle.current().pid());
                WakeFile wakeFile = WakeFile.create(owner.token(), 0600);
                RingFile ring = RingFile.create(owner.newFileName(), 1024, 0600, () -> {})) {
            Blocks blocks = new Blocks(ring, Configuration.defaults().publisher());
            Seat vacated = blocks.seat(1, WakeFile.open(owner.token()).orElseThrow());
            blocks.unseat(vacated);
            Seat successor = blocks.seat(2, WakeFile.open(owner.token()).orElseThrow());
            assertThat(successor.index).isEqualTo(vacated.index);

            try (RingReader reader =
                    new RingReader(Pin.attach(ring.file.name(), 2, wakeFile.id(), 5, false, _ -> {}), 0, _ -> {})) {
                assertThat(reader.prepareToSleep(false, null)).isTrue();
                vacated.wakeIfAsleep();
                successor.wakeIfAsleep();

                assertThat(wakeFile.take(5)).isTrue();
            } finally {
                blocks.close();
            }
        }
    }
}
