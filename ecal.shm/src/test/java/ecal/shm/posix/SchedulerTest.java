package ecal.shm.posix;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class SchedulerTest {
    private static final long SYS_SETPRIORITY = System.getProperty("os.arch").equals("aarch64") ? 140 : 141;

    @Test
    void aPromptThreadKeepsItsNiceness() throws Exception {
        FutureTask<String> task = new FutureTask<>(() -> {
            Syscall.call(SYS_SETPRIORITY, 0, 0, 19, 0);
            Scheduler.runPromptly();
            return Files.readString(Path.of("/proc/thread-self/stat"));
        });
        Thread.ofPlatform().name("prompt").start(task);

        assertThat(task.get().split(" ")[18]).isEqualTo("19");
    }
}
