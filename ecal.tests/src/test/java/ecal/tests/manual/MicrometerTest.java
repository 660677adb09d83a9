package ecal.tests.manual;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.pubsub.TopicEndpoint;
import ecal.tests.harness.Nodes;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the recipe of monitoring.md. */
class MicrometerTest {
    @Test
    void theMetersFollowTheStats(@TempDir Path folder) throws Exception {
        String source = Edition.CURRENT
                .page("monitoring.md")
                .writeFiles(folder)
                .getFirst()
                .toString();
        String[] arguments = {
            "-proc:none", "-d", folder.toString(), "-cp", System.getProperty("java.class.path"), source
        };
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
                .isZero();

        try (Nodes nodes = new Nodes();
                URLClassLoader classes = new URLClassLoader(
                        new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            Ecal ecal = nodes.start("rover");
            Publisher<String> publisher = ecal.publisher("t", Codec.string());
            Subscriber<String> subscriber = ecal.subscriber("t", Codec.string());
            MeterRegistry registry = new SimpleMeterRegistry();
            var bind = classes.loadClass("recipes.Meters")
                    .getMethod("bind", MeterRegistry.class, String.class, TopicEndpoint.class);
            bind.invoke(null, registry, "out", publisher);
            bind.invoke(null, registry, "in", subscriber);

            connected(publisher, 1).send("taken");
            publisher.send("waits");
            Nodes.next(subscriber);

            assertThat(registry.get("ecal.messages")
                            .tag("endpoint", "out")
                            .functionCounter()
                            .count())
                    .isEqualTo(2);
            assertThat(registry.get("ecal.messages")
                            .tag("endpoint", "in")
                            .functionCounter()
                            .count())
                    .isEqualTo(1);
            assertThat(registry.get("ecal.drops")
                            .tag("endpoint", "in")
                            .functionCounter()
                            .count())
                    .isZero();
            until(() -> registry.get("ecal.backlog.age")
                            .tag("endpoint", "in")
                            .timeGauge()
                            .value(TimeUnit.MILLISECONDS)
                    > 0);
        }
    }
}
