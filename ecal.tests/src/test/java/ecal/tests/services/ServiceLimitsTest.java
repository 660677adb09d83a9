package ecal.tests.services;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.protobuf.Protobuf;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.examples.math.pb.MathProto;
import ecal.examples.math.pb.SFloat;
import ecal.examples.math.pb.SFloatTuple;
import org.junit.jupiter.api.Test;

/** What servers and clients refuse, and how they say so. */
class ServiceLimitsTest extends ServiceFixture {
    @Test
    void payloadsAreBoundedAtBothEnds() {
        Ecal small = nodes.start("small", c -> c.limits(o -> o.messageBytes(1000)));
        Ecal large = nodes.start("large");
        server(small);
        large.server("generous").method(Method.bytes("give"), _ -> new byte[1 << 20]);
        Client client = connected(large.client(service), 1);
        Client modest = connected(small.client("generous"), 1);

        assertThat(client.call(RAW_ECHO, new byte[1001]).error()).contains("1001", "java.limits.message_bytes");
        assertThat(client.call(RAW_ECHO, new byte[1 << 20]).error()).contains("1048576", "java.limits.message_bytes");
        assertThat(nodes.nextProblem()).hasMessageContaining("java.limits.message_bytes");
        assertThat(nodes.nextProblem()).hasMessageContaining("java.limits.message_bytes");
        assertThat(client.call(RAW_ECHO, new byte[1000]).value()).hasSize(1000);
        assertThat(modest.call(Method.bytes("give"), new byte[0]).error()).contains("java.limits.message_bytes");
        assertThatThrownBy(() -> modest.call(RAW_ECHO, new byte[1001])).hasMessageContaining("1001");
    }

    @Test
    void aProtobufMethodIsCheckedAgainstItsService() {
        var math = MathProto.getDescriptor().findServiceByName("MathService");
        SFloatTuple pair = SFloatTuple.getDefaultInstance();
        SFloat number = SFloat.getDefaultInstance();

        assertThatThrownBy(() -> Protobuf.method(math, "Add", number, number))
                .hasMessage("MathService.Add takes SFloatTuple, not SFloat");
        assertThatThrownBy(() -> Protobuf.method(math, "Add", pair, pair))
                .hasMessage("MathService.Add returns SFloat, not SFloatTuple");
        assertThatThrownBy(() -> Protobuf.method(math, "add", pair, number))
                .hasMessageContaining("[Add, Multiply, Divide]");
    }
}
