package ecal.tests.conformance;

import ecal.api.core.Layer;

class InProcessTest extends LayerConformance {
    @Override
    Layer layer() {
        return Layer.IN_PROCESS;
    }
}
