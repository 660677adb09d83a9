package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.shm.posix.Platform;
import ecal.tests.harness.Pattern;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Memory files with the lock of a native build that has ECAL_USE_CLOCKLOCK_MUTEX. */
@Tag("shm")
class ClockLockTest extends OnOneLayer {
    @Test
    void theLockIsOneMutexWhichAReaderRecognisesAndAnyThreadCanRelease() throws Exception {
        sending = nodes.start("clock lock", settings -> settings.shmClockLock(true));
        Subscriber<byte[]> subscriber = subscriber(Layer.SHM);
        Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1);
        assertThat(Path.of(fileOf(publisher, Layer.SHM) + "_mtx")).hasSize(Platform.MUTEX_SIZE);

        Loan loan = publisher.loan(100);
        loan.buffer().copyFrom(MemorySegment.ofArray(Pattern.numbered(1, 100)));
        assertThat(CompletableFuture.supplyAsync(loan::publish).join()).isEqualTo(SendResult.SENT);
        send(publisher, 2, 200, 100);
        expect(subscriber, 1, 200);
    }
}
