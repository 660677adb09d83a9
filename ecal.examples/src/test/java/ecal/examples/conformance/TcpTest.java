package ecal.examples.conformance;

import ecal.api.core.Layer;

class TcpTest extends LayerConformance {
    @Override
    Layer layer() {
        return Layer.TCP;
    }

    @Override
    boolean acknowledges() {
        return false;
    }
}
