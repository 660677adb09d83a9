package ecal.net;

import ecal.api.config.RegistrationTransport;
import ecal.api.spi.LinkCarrier;
import ecal.api.spi.LogCarrier;
import ecal.api.spi.NodeContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.ServiceCarrier;
import ecal.api.spi.Transport;
import ecal.net.discovery.UdpRegistrations;
import ecal.net.logging.UdpLogs;
import ecal.net.peers.Switchboard;
import ecal.net.service.TcpServices;
import ecal.net.tcp.TcpLayer;
import ecal.net.udp.UdpLayer;
import java.util.List;
import java.util.Optional;

/** The sockets of one node. None is opened before something needs it. */
final class NetTransport implements Transport {
    private final NodeContext node;
    private final UdpLayer udp;
    private final UdpLogs logs;

    private final Switchboard switchboard;

    NetTransport(NodeContext given) {
        node = WithoutMulticast.ifNeeded(given);
        switchboard = new Switchboard(node);
        udp = new UdpLayer(node, switchboard::isPeer);
        logs = new UdpLogs(node);
    }

    @Override
    public Optional<RegistrationCarrier> openRegistrations(
            RegistrationTransport way, RegistrationCarrier.Receiver receiver) {
        return way == RegistrationTransport.UDP ? Optional.of(new UdpRegistrations(node, receiver)) : Optional.empty();
    }

    @Override
    public Optional<LinkCarrier> openLinks(RegistrationCarrier.Receiver receiver, Runnable welcome) {
        return switchboard.openLinks(receiver, welcome);
    }

    @Override
    public List<PayloadLayer> layers() {
        return List.of(udp, new TcpLayer(node, switchboard));
    }

    @Override
    public Optional<LogCarrier> logs() {
        return Optional.of(logs);
    }

    @Override
    public Optional<ServiceCarrier> services() {
        return Optional.of(new TcpServices(node, switchboard));
    }

    @Override
    public void close() {
        switchboard.close();
        logs.close();
        udp.close();
    }
}
