package ecal.api.config;

/** When a publisher uses a layer. */
public enum LayerMode {
    /** Never. */
    OFF,
    /** While it is the chosen layer of at least one subscriber. */
    ON_DEMAND,
    /** For every message, even with no subscriber. */
    ALWAYS
}
