package ecal.api.internal.service;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.EntityId;
import ecal.api.spi.ServiceCarrier;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class MethodQueueTest {
    @Test
    void aHandlerThatIsStuckCannotFillTheHeapWithRunningCalls() {
        MethodQueue queue = new MethodQueue(Integer.MAX_VALUE, Runnable::run);
        ByteBuffer request = ByteBuffer.allocate(1 << 20);
        MethodQueue.Entry call = new MethodQueue.Entry(
                new ServiceCarrier.Incoming(new EntityId(1, 1, "host"), "m", null, request, () -> false, _ -> {}),
                new CallMeter().begin(0));
        long running = 0;
        while (queue.enter(call) == MethodQueue.Verdict.RUN) {
            running++;
        }

        List<MethodQueue.Entry> waiting = queue.remove(true);
        LongStream.range(0, running).forEach(_ -> queue.leave(call));

        assertThat(waiting).hasSize(1);
        assertThat((running - 1) << 20)
                .isBetween(
                        Runtime.getRuntime().maxMemory() / 20,
                        Runtime.getRuntime().maxMemory() / 16);
    }
}
