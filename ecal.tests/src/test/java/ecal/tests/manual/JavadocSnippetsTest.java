package ecal.tests.manual;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.Configuration;
import ecal.api.config.PublisherOptions;
import ecal.api.config.SubscriberOptions;
import ecal.api.logging.Log;
import ecal.api.monitoring.Monitoring;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Server;
import ecal.api.struct.EcalStruct;
import ecal.api.time.Time;
import ecal.mqtt.MqttBridge;
import ecal.record.Player;
import ecal.record.PreBuffer;
import ecal.record.Recorder;
import ecal.record.Recording;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The Javadoc shows how each main type is used. {@link ManualTest} compiles the snippets. */
class JavadocSnippetsTest {
    private static final List<Class<?>> MAIN_TYPES = List.of(
            Ecal.class,
            Configuration.class,
            Publisher.class,
            PublisherOptions.class,
            Loan.class,
            Subscriber.class,
            SubscriberOptions.class,
            Sample.class,
            Codec.class,
            PayloadWriter.class,
            Protobuf.class,
            EcalStruct.class,
            Server.class,
            Client.class,
            Method.class,
            Monitoring.class,
            Log.class,
            Time.class,
            Recorder.class,
            PreBuffer.class,
            Recording.class,
            Player.class,
            MqttBridge.class);

    @Test
    void everyMainTypeHasASnippet() {
        assertThat(MAIN_TYPES)
                .filteredOn(type -> JavadocSnippets.of(type).isEmpty())
                .as("main types without a snippet")
                .isEmpty();
    }

    @Test
    void aSnippetEndsAtItsOwnClosingBrace() {
        String source = """
                /**
                 * {@snippet :
                 * if (ready) {
                 *     go(2 * 3);
                 * }
                 * }
                 *
                 * <p>Or {@code else}:
                 * {@snippet :
                 * stop();
                 * }
                 */
                class Example {}
                """;

        assertThat(JavadocSnippets.bodies(source)).containsExactly("if (ready) {\n    go(2 * 3);\n}\n", "stop();\n");
    }
}
